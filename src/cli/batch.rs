//! Serves the line protocol for `eval --batch`.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read, Write};

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;
use xqdiff::{Dialect, Outcome};
use xqdiff_harness::text::MAX_SIZE;

/// What the reference needs of a request. It borrows from the line unless the script has escapes.
#[derive(Deserialize)]
struct Request<'a> {
    #[serde(borrow)]
    sql: Cow<'a, str>,
}

/// Answers each line that is not blank, even one that is no request, so that answers stay in step.
pub(super) fn serve(input: impl Read, out: &mut impl Write, dialect: &Dialect) -> io::Result<()> {
    serve_within(MAX_SIZE, input, out, dialect)
}

fn serve_within(longest_line: usize, input: impl Read, out: &mut impl Write, dialect: &Dialect) -> io::Result<()> {
    let input = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
    let mut input = BufReader::with_capacity(256 << 10, input);
    let mut line = Vec::new();
    loop {
        if let Some(end) = memchr::memchr(b'\n', input.buffer()) {
            answer(&input.buffer()[..end], out, dialect)?;
            input.consume(end + 1);
            continue;
        }
        // No whole request is waiting, and the client may send none until it has these answers.
        out.flush()?;
        line.clear();
        match input.by_ref().take(longest_line as u64 + 1).read_until(b'\n', &mut line)? {
            0 => return Ok(()),
            length if length <= longest_line => answer(&line, out, dialect)?,
            _ => {
                if !line.ends_with(b"\n") {
                    input.skip_until(b'\n')?;
                }
                let limit = format!("input past the line length limit of {longest_line} bytes");
                write_answer(out, &Outcome::Unsupported(limit))?;
            }
        }
    }
}

fn answer(line: &[u8], out: &mut impl Write, dialect: &Dialect) -> io::Result<()> {
    let request = bare_script(line).map_or_else(|| serde_json::from_slice(line), |sql| Ok(Request { sql: sql.into() }));
    let outcome = match request {
        Ok(Request { sql }) => xqdiff::run(&sql, dialect).outcome,
        Err(_) if line.trim_ascii().is_empty() => return Ok(()),
        Err(error) => Outcome::Unsupported(format!("a line that is no request: {error}")),
    };
    write_answer(out, &outcome)
}

/// The script of a line that has only `sql`, with no escape but `\"`. XML is full of quotes, and
/// serde_json takes longer over them than the reference does to parse the document.
fn bare_script(line: &[u8]) -> Option<String> {
    let opened = line.strip_prefix(b"{\"sql\":")?.strip_suffix(b"\"}")?.trim_ascii_start();
    let escaped = opened.strip_prefix(b"\"").filter(|escaped| !escaped.ends_with(b"\\"))?;
    // Neither loop branches on a byte, which is what makes them quick.
    let is_bare = |(&before, &byte): (&u8, &u8)| ((before == b'\\') == (byte == b'"')) & (byte >= b' ');
    if !opened.iter().zip(escaped).fold(true, |all, pair| all & is_bare(pair)) {
        return None;
    }
    let (mut script, mut length) = (escaped.to_vec(), 0);
    for &byte in escaped {
        script[length] = byte;
        length += usize::from(byte != b'\\');
    }
    script.truncate(length);
    String::from_utf8(script).ok()
}

fn write_answer(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    serde_json::to_writer(&mut *out, outcome)?;
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_reads_a_line_as_serde_does_or_leaves_it() {
        for line in [r#"{"sql":""}"#, r#"{"sql": "<a b=\"é\"/>"}"#, r#"{"sql": "\"\""}"#] {
            let Request { sql } = serde_json::from_str(line).unwrap();
            assert_eq!(bare_script(line.as_bytes()).as_deref(), Some(&*sql));
        }
        for line in
            [r#"{"sql": "a\"}"#, r#"{"sql": "a\\"}"#, r#"{"sql": "a", "b": "c"}"#, r#"{"sql": "}"#, "{\"sql\": \"\t\"}"]
        {
            assert_eq!(bare_script(line.as_bytes()), None, "{line}");
        }
    }

    #[test]
    fn a_line_past_the_limit_is_answered_and_the_stream_goes_on() {
        let input = format!("{{\"sql\": \"select '{}'\"}}\n{{\"sql\": \"select 1\"}}", "x".repeat(1 << 20));
        let mut out = Vec::new();
        serve_within(100, input.as_bytes(), &mut out, &Dialect::server()).unwrap();
        let expected = "{\"unsupported\":\"input past the line length limit of 100 bytes\"}\n{\"rows\":[[\"1\"]]}\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
