//! The string functions. They count UTF-16 units, so they can cut a surrogate pair in two.

use memchr::memmem;

use super::Call;
use crate::fault::Result;
use crate::sql::{Text, Value, code_page, collation};
use crate::tsql::error::RunError;

const BLANK: u16 = b' ' as u16;

impl Call<'_> {
    /// An argument as text; NULL is empty.
    fn text(&self, index: usize) -> Text {
        match &self.arguments[index].value {
            Value::Text(text) => text.clone(),
            _ => "".into(),
        }
    }

    fn length(&self, index: usize, function: &'static str) -> Result<usize> {
        Ok(usize::try_from(self.integer(index)).map_err(|_| RunError::NegativeLength { function })?)
    }

    pub(super) fn key(&self, index: usize) -> Result<Vec<char>> {
        collation::search_key(&self.text(index), self.cx)
    }
}

pub(super) fn character(call: &Call) -> Result<Value> {
    let code = call.integer(0);
    let text = if call.result.is_national() {
        u16::try_from(code).map(|unit| Text::from_units(&[unit]))
    } else {
        u8::try_from(code).map(|byte| code_page::decode(&[byte]))
    };
    Ok(text.map_or(Value::Null, Value::Text))
}

pub(super) fn ascii(call: &Call) -> Result<Value> {
    let first = code_page::encode(&code_page::narrow(call.text(0).slice(0..1)));
    Ok(first.first().map_or(Value::Null, |&byte| Value::integer(byte)))
}

pub(super) fn unicode(call: &Call) -> Result<Value> {
    Ok(call.text(0).units().next().map_or(Value::Null, Value::integer))
}

pub(super) fn length(call: &Call) -> Result<Value> {
    let length = match &call.arguments[0].value {
        Value::Binary(bytes) => bytes.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1),
        _ => call.text(0).trimmed_len(),
    };
    Ok(Value::integer(length as u64))
}

pub(super) fn trim(call: &Call, start: bool, end: bool) -> Result<Value> {
    let text = call.text(0);
    let start = if start { text.units().take_while(|&unit| unit == BLANK).count() } else { 0 };
    Ok(Value::Text(text.slice(start..if end { text.trimmed_len() } else { usize::MAX })))
}

pub(super) fn left(call: &Call) -> Result<Value> {
    Ok(Value::Text(call.text(0).slice(0..call.length(1, "left")?)))
}

pub(super) fn right(call: &Call) -> Result<Value> {
    let text = call.text(0);
    Ok(Value::Text(text.slice(text.len().saturating_sub(call.length(1, "right")?)..usize::MAX)))
}

pub(super) fn substring(call: &Call) -> Result<Value> {
    call.length(2, "substring")?;
    let start = call.integer(1).saturating_sub(1);
    let [start, end] = [start, start.saturating_add(call.integer(2))].map(|place| usize::try_from(place).unwrap_or(0));
    Ok(match &call.arguments[0].value {
        Value::Binary(bytes) => Value::Binary(bytes[start.min(bytes.len())..end.min(bytes.len())].into()),
        _ => Value::Text(call.text(0).slice(start..end)),
    })
}

pub(super) fn space(call: &Call) -> Result<Value> {
    repeat(call, &" ".into(), call.integer(0))
}

pub(super) fn replicate(call: &Call) -> Result<Value> {
    repeat(call, &call.text(0), call.integer(1))
}

/// A result of bounded length stops at the last whole repetition that fits.
fn repeat(call: &Call, text: &Text, times: i64) -> Result<Value> {
    let Ok(times) = usize::try_from(times) else { return Ok(Value::Null) };
    let times = times.min(call.room().unwrap_or(usize::MAX).checked_div(text.len()).unwrap_or(0));
    call.reserve(text.bytes().saturating_mul(times))?;
    Ok(Value::Text(text.repeat(times)))
}

pub(super) fn concat(call: &Call) -> Result<Value> {
    call.reserve(call.arguments.iter().map(|argument| argument.value.bytes()).sum())?;
    let joined =
        (0..call.arguments.len()).try_fold(Text::from(""), |head, index| head.append(&call.text(index), call.cx))?;
    Ok(Value::Text(joined.truncated(call.room())))
}

/// A letter stays as it is unless its other case is one letter that the type can hold.
pub(super) fn recase<I: ExactSizeIterator<Item = char>>(call: &Call, other_case: fn(char) -> I) -> Result<Value> {
    let text = call.text(0);
    call.cx.spend(text.bytes() / 4)?;
    let fits = |c: char| call.result.is_national() || code_page::contains(c);
    let recase = |unit: u16| {
        let mut other = char::from_u32(unit.into()).map(other_case).filter(|other| other.len() == 1)?;
        other.next().filter(|&c| fits(c)).and_then(|c| u16::try_from(c).ok())
    };
    Ok(Value::Text(Text::from_units(&text.units().map(|unit| recase(unit).unwrap_or(unit)).collect::<Vec<_>>())))
}

/// The places at which `sought` occurs in `text` without overlap. Both are search keys.
fn occurrences(text: &[char], sought: &[char]) -> Vec<usize> {
    let (text, sought): (String, String) = (text.iter().collect(), sought.iter().collect());
    let (mut scanned, mut place) = (0, 0);
    let to_place = |offset| {
        place += text[std::mem::replace(&mut scanned, offset)..offset].chars().count();
        place
    };
    if sought.is_empty() { Vec::new() } else { memmem::find_iter(text.as_bytes(), &sought).map(to_place).collect() }
}

pub(super) fn index_of(call: &Call) -> Result<Value> {
    let (text, skipped) = (call.key(1)?, usize::try_from(call.integer(2).saturating_sub(1)).unwrap_or(0));
    let found = occurrences(text.get(skipped..).unwrap_or_default(), &call.key(0)?);
    Ok(Value::integer(found.first().map_or(0, |place| skipped + place + 1) as u64))
}

pub(super) fn replace(call: &Call) -> Result<Value> {
    let sought = call.key(1)?;
    let places = occurrences(&call.key(0)?, &sought);
    let [text, substitute] = [0, 2].map(|index| call.text(index).units().collect::<Vec<_>>());
    call.reserve(text.len() - places.len() * sought.len() + places.len() * substitute.len())?;
    let (mut replaced, mut kept) = (Vec::new(), 0);
    for place in places {
        replaced.extend(text[kept..place].iter().chain(&substitute));
        kept = place + sought.len();
    }
    replaced.extend(&text[kept..]);
    Ok(Value::Text(Text::from_units(&replaced).truncated(call.room())))
}
