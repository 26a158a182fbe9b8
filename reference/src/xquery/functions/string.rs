//! Functions on strings.

use ecow::EcoString;

use crate::atomic::{Atomic, Type};
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::xquery::error::type_error;
use crate::xquery::eval::{Call, Item, convert_untyped, recover};

/// The longest text, in UTF-16 units, that `contains` looks for.
const LONGEST_NEEDLE: usize = 4000;

pub(super) fn string(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::string(match call.item(0)? {
        None => EcoString::new(),
        Some(Item::Node(node)) => call.trees.string_value(node, call.cx)?,
        Some(Item::Atomic(value)) => value.to_text(call.cx),
    })))
}

pub(super) fn concat(call: &mut Call) -> Result<Option<Atomic>> {
    let mut joined = EcoString::new();
    for index in 0..call.argument_count() {
        let text = call.value(index)?.map(|value| value.to_text(call.cx)).unwrap_or_default();
        Limit::VALUE_SIZE.check(joined.len() + text.len())?;
        call.cx.spend(text.len() / 16)?;
        joined.push_str(&text);
    }
    Ok(Some(Atomic::string(joined)))
}

pub(super) fn contains(call: &mut Call) -> Result<Option<Atomic>> {
    call.cx.note(Rule::CONTAINS);
    let (text, needle) = (call.text(0)?, call.text(1)?);
    if needle.len() > LONGEST_NEEDLE
        && needle.encode_utf16().count() > LONGEST_NEEDLE
        && call.cx.applies(Rule::CONTAINS_LIMIT)
    {
        return Ok(None);
    }
    Ok(Some(Atomic::boolean(text.contains(needle.as_str()))))
}

pub(super) fn substring(call: &mut Call) -> Result<Option<Atomic>> {
    call.cx.note(Rule::SUBSTRING);
    let text = call.text(0)?;
    let Some(start) = position(call, 1)? else { return Ok(None) };
    let end =
        if call.argument_count() > 2 { position(call, 2)?.map(|length| start + length) } else { Some(f64::INFINITY) };
    let Some(end) = end else { return Ok(None) };
    // The comparisons are all false for NaN, as the standard wants.
    let kept = (1_u32..).zip(text.chars()).filter(|&(at, _)| start <= f64::from(at) && f64::from(at) < end);
    Ok(Some(Atomic::string(kept.map(|(_, character)| character).collect::<EcoString>())))
}

/// A rounded argument of `substring`.
fn position(call: &mut Call, index: usize) -> Result<Option<f64>> {
    let cx = call.cx;
    let Some(value) = call.value(index)? else {
        return if cx.applies(Rule::SUBSTRING_DECIMALS) { Ok(None) } else { Err(type_error("a position")) };
    };
    let is_decimal = value.ty == Type::Untyped && cx.applies(Rule::SUBSTRING_DECIMALS);
    let Some(number) = convert_untyped(value, if is_decimal { Type::Decimal } else { Type::Double }, cx)? else {
        return Ok(None);
    };
    Ok(recover(number.round(cx), cx)?.and_then(|rounded| rounded.to_f64()))
}

pub(super) fn length(call: &mut Call) -> Result<Option<Atomic>> {
    call.cx.note(Rule::STRING_LENGTH);
    Ok(Some(Atomic::integer(call.text(0)?.chars().count() as i64)))
}

pub(super) fn upper_case(call: &mut Call) -> Result<Option<Atomic>> {
    change_case(call, str::to_uppercase, char::to_uppercase)
}

pub(super) fn lower_case(call: &mut Call) -> Result<Option<Atomic>> {
    change_case(call, str::to_lowercase, char::to_lowercase)
}

fn change_case<I>(call: &mut Call, of_text: fn(&str) -> String, of_character: fn(char) -> I) -> Result<Option<Atomic>>
where
    I: ExactSizeIterator<Item = char>,
{
    let text = call.text(0)?;
    call.cx.spend(text.len() / 4)?;
    let one_to_one = |character: char| {
        let mut mapped = of_character(character);
        if mapped.len() == 1 { mapped.next().unwrap_or(character) } else { character }
    };
    let (full, simple) = (of_text(&text), text.chars().map(one_to_one).collect::<String>());
    Ok(Some(Atomic::string(if full == simple || call.cx.applies(Rule::SIMPLE_CASE_MAPPING) { simple } else { full })))
}
