//! From the numeric types to text, in the styles of CONVERT.

use super::is_too_short;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::sql::exact::Rounding;
use crate::sql::{Exact, SqlError, Type};

/// The digits that identify a float. Shorter forms are rounded from these, with halves going up.
const ALL_DIGITS: usize = 17;
const GENERAL_DIGITS: usize = 6;

pub(super) fn from_exact(exact: Exact, from: Type, to: Type, style: Option<i32>, cx: &Context) -> Result<String> {
    let text = if from.is_money() { money(exact, style.unwrap_or(0), cx) } else { exact.to_string() };
    if !is_too_short(to, text.len()) {
        return Ok(text);
    }
    let error = match from {
        Type::Money => SqlError::MoneyTooLong { to: to.family() },
        Type::SmallMoney => SqlError::SmallMoneyTooLong { to: to.family() },
        _ if to.is_national() => SqlError::overflow(to),
        Type::TinyInt | Type::SmallInt | Type::Int => return Ok("*".to_owned()),
        Type::Decimal { .. } => SqlError::Overflow { from: from.name(), to: to.family() },
        _ => SqlError::overflow(to),
    };
    Err(error.into())
}

fn money(exact: Exact, style: i32, cx: &Context) -> String {
    cx.note(Rule::MONEY_STYLES);
    if matches!(style, 2 | 126) {
        return exact.to_string();
    }
    let mut text = exact.rescale(2, Rounding::HalfAwayFromZero).unwrap_or(exact).to_string();
    if style != 0 {
        let (first_digit, point) = (usize::from(text.starts_with('-')), text.len() - ".00".len());
        for place in (first_digit + 1..=point).rev().step_by(3).skip(1) {
            text.insert(place, ',');
        }
    }
    text
}

pub(super) fn from_float(float: f64, from: Type, to: Type, style: Option<i32>, cx: &Context) -> Result<String> {
    cx.note(Rule::FLOAT_STYLES);
    let magnitude = match style.unwrap_or(0) {
        1 => scientific(&significant(float, 8)),
        126 if from == Type::Real => scientific(&significant(float, 8)),
        2 | 126 => scientific(&significant(float, 16)),
        3 => scientific(&significant(float, ALL_DIGITS)),
        style @ (128 | 129) => return Err(Fault::unsupported(format!("CONVERT style {style}"))),
        _ => general(float),
    };
    let text = if float.is_sign_negative() { format!("-{magnitude}") } else { magnitude };
    match to {
        _ if !is_too_short(to, text.len()) => Ok(text),
        Type::NChar(_) => Err(SqlError::overflow(to).into()),
        _ => Err(SqlError::FloatOverflow { to: to.family(), value: float }.into()),
    }
}

/// The first `count` digits of a float, and the power of ten of the first one.
fn significant(float: f64, count: usize) -> (String, i32) {
    let text = format!("{:.*e}", ALL_DIGITS - 1, float.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let all: u64 = mantissa.replace('.', "").parse().unwrap_or(0);
    let dropped = 10u64.pow((ALL_DIGITS - count) as u32);
    let mut digits = format!("{:0count$}", (all + dropped / 2) / dropped);
    let carry = i32::from(digits.len() > count);
    digits.truncate(count);
    (digits, exponent.parse().unwrap_or(0) + carry)
}

fn scientific((digits, exponent): &(String, i32)) -> String {
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    format!("{first}{point}{rest}e{exponent:+04}")
}

/// As C's `%g`, with three digits in the exponent.
fn general(float: f64) -> String {
    let (mut digits, exponent) = significant(float, GENERAL_DIGITS);
    digits.truncate(digits.trim_end_matches('0').len().max(1));
    let places = exponent.unsigned_abs() as usize;
    match exponent {
        -4..0 => format!("0.{}{digits}", "0".repeat(places - 1)),
        0..6 if digits.len() > places + 1 => format!("{}.{}", &digits[..=places], &digits[places + 1..]),
        0..6 => format!("{digits:0<width$}", width = places + 1),
        _ => scientific(&(digits, exponent)),
    }
}
