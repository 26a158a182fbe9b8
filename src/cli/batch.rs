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
    let outcome = match serde_json::from_slice(line) {
        Ok(Request { sql }) => xqdiff::run(&sql, dialect).outcome,
        Err(_) if line.trim_ascii().is_empty() => return Ok(()),
        Err(error) => Outcome::Unsupported(format!("a line that is no request: {error}")),
    };
    write_answer(out, &outcome)
}

fn write_answer(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    serde_json::to_writer(&mut *out, outcome)?;
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_past_the_limit_is_answered_and_the_stream_goes_on() {
        let input = format!("{{\"sql\": \"select '{}'\"}}\n{{\"sql\": \"select 1\"}}", "x".repeat(1 << 20));
        let mut out = Vec::new();
        serve_within(100, input.as_bytes(), &mut out, &Dialect::server()).unwrap();
        let expected = "{\"unsupported\":\"input past the line length limit of 100 bytes\"}\n{\"rows\":[[\"1\"]]}\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
