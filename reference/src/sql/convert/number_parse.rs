//! From text to the numeric types, each of which has its own syntax and errors.

use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;
use crate::sql::{Exact, SqlError, Type, Value};

const CURRENCY_SIGNS: [char; 6] = ['$', '¢', '£', '¤', '¥', '€'];

pub(super) fn parse(text: &str, from: Type, to: Type, cx: &Context) -> Result<Value> {
    cx.note(Rule::NUMBER_FROM_TEXT);
    let parsed = match to {
        Type::Real | Type::Float => float(text, from, to).map(Value::Float),
        Type::SmallMoney | Type::Money => money(text, to).map(Value::Exact),
        Type::Decimal { scale, .. } => decimal(text, from, to, scale).map(Value::Exact),
        _ => integer(text, from, to),
    };
    Ok(parsed?)
}

/// Whether the number is negative, and what follows its sign, without the blanks around either.
fn split_sign(text: &str) -> (bool, &str) {
    let text = text.trim_matches(' ');
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text).trim_start_matches(' '))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits before and after an optional point.
fn split_point(text: &str) -> Option<(&str, &str)> {
    Some(text.split_once('.').unwrap_or((text, ""))).filter(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
}

fn integer(text: &str, source: Type, to: Type) -> Result<Value, SqlError> {
    let from = source.family();
    let (negative, digits) = split_sign(text);
    let is_word = |word| to == Type::Bit && text.trim_matches(' ').eq_ignore_ascii_case(word);
    if is_word("true") || is_word("false") {
        return Ok(Value::integer(is_word("true")));
    }
    if !is_digits(digits) {
        return Err(match to {
            Type::BigInt => SqlError::Unconvertible { from, to: to.name() },
            _ => SqlError::IntegerSyntax { from, text: text.to_owned(), to: to.name() },
        });
    }
    if to == Type::Bit {
        return Ok(Value::integer(digits.bytes().any(|digit| digit != b'0')));
    }
    let exact = Exact::from_digits(negative, digits, "", 0).filter(|exact| to.holds(exact.units));
    exact.map(Value::Exact).ok_or_else(|| match to {
        Type::TinyInt => SqlError::TextOverflowsSmallInteger { from, text: text.to_owned(), bytes: 1 },
        Type::SmallInt => SqlError::TextOverflowsSmallInteger { from, text: text.to_owned(), bytes: 2 },
        Type::Int => SqlError::TextOverflowsInt { from, text: text.to_owned() },
        _ => SqlError::overflow(to),
    })
}

fn decimal(text: &str, from: Type, to: Type, scale: u8) -> Result<Exact, SqlError> {
    let (negative, number) = split_sign(text);
    let (whole, fraction) = split_point(number)
        .filter(|(whole, fraction)| !whole.is_empty() || !fraction.is_empty())
        .ok_or(SqlError::Unconvertible { from: from.family(), to: to.name() })?;
    let exact = Exact::from_digits(negative, whole, fraction, scale).filter(|exact| to.holds(exact.units));
    exact.ok_or(SqlError::Overflow { from: from.family(), to: to.name() })
}

fn money(text: &str, to: Type) -> Result<Exact, SqlError> {
    let text = text.trim_start_matches(' ');
    let (negative, number) = match text.strip_prefix(CURRENCY_SIGNS) {
        Some(rest) => split_sign(rest),
        None => {
            let (negative, rest) = split_sign(text);
            (negative, rest.strip_prefix(CURRENCY_SIGNS).unwrap_or(rest).trim_start_matches(' '))
        }
    };
    let number = number.replace(',', "");
    let bad_syntax = if to == Type::Money { SqlError::MoneySyntax } else { SqlError::SmallMoneySyntax };
    let (whole, fraction) = split_point(&number).ok_or(bad_syntax)?;
    Exact::from_digits(negative, whole, fraction, 4).filter(|exact| to.holds(exact.units)).ok_or(SqlError::overflow(to))
}

fn float(text: &str, from: Type, to: Type) -> Result<f64, SqlError> {
    let number = text.trim_matches(' ').replace(['d', 'D'], "e");
    // Rust's syntax is the server's, but for the names of NaN and infinity.
    let is_numeral = number.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    let parsed = if number.is_empty() { Some(0.0) } else { number.parse::<f64>().ok().filter(|_| is_numeral) };
    let float = parsed.ok_or(SqlError::Unconvertible { from: from.family(), to: to.name() })?;
    let is_written_as_zero = !number.bytes().take_while(|byte| !b"eE".contains(byte)).any(|byte| byte > b'0');
    let float = if float.abs() < f64::MIN_POSITIVE && !is_written_as_zero { 0.0 } else { float };
    let float = if to == Type::Real { f64::from(float as f32) } else { float };
    if float.is_finite() { Ok(float) } else { Err(SqlError::overflow(to)) }
}
