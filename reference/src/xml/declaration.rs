//! The XML declaration.

use super::chars::is_name_char;
use super::cursor::Cursor;
use super::error::Malformed;
use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;

#[derive(Default)]
pub(super) struct Declaration<'a> {
    /// Its length in bytes, which is 0 if the text has none.
    pub(super) length: usize,
    pub(super) encoding: Option<&'a str>,
}

impl<'a> Declaration<'a> {
    pub(super) fn read(text: &'a str, cx: &'a Context) -> Result<Self> {
        if text.strip_prefix("<?xml").is_none_or(|rest| rest.starts_with(|c| is_name_char(c) || c == ':')) {
            return Ok(Self::default());
        }
        cx.note(Rule::DECLARATION_DROPPED);
        let mut input = Cursor::new(text, "<?xml".len(), cx);
        let mut encoding = None;
        let mut previous = None;
        loop {
            let separated = input.skip_space();
            if input.eat("?") {
                input.expect(">", Malformed::TagEndExpected)?;
                previous.ok_or_else(|| input.fault_behind(Malformed::Declaration))?;
                return Ok(Self { length: input.offset, encoding });
            }
            if !separated {
                return Err(input.unexpected(Malformed::SpaceExpected));
            }
            let name = input.name(Malformed::Declaration)?;
            let in_order = matches!(
                (previous.replace(name), name),
                (None, "version") | (Some("version"), "encoding") | (Some("version" | "encoding"), "standalone")
            );
            if !in_order {
                return Err(input.fault(Malformed::Declaration));
            }
            match (name, quoted_value(&mut input)?) {
                ("version", "1.0") | ("standalone", "yes" | "no") => {}
                ("encoding", value) => encoding = Some(value),
                _ => return Err(input.fault_behind(Malformed::Declaration)),
            }
        }
    }
}

fn quoted_value<'a>(input: &mut Cursor<'a>) -> Result<&'a str> {
    let quote = input.open_value()?;
    let start = input.offset;
    while input.peek() != Some(quote) {
        input.skip_char()?;
    }
    let value = input.since(start);
    input.offset += 1;
    Ok(value)
}
