//! `xs:float` and `xs:double` as text.

use std::fmt::{LowerExp, Write};
use std::iter::repeat_n;
use std::str::FromStr;

use ecow::{EcoString, eco_format};

use super::text::split_sign;
use super::{Result, ValueError};
use crate::context::Context;
use crate::rules::Rule;

/// Plain notation is for decimal exponents from -6 to 5.
const SMALLEST_PLAIN_EXPONENT: i32 = -6;
const LARGEST_PLAIN_EXPONENT: i32 = 5;

pub(super) trait Floating: Copy + From<u16> + FromStr + LowerExp + Into<f64> {
    /// The most significant digits that SQL Server writes, and the rule that says so.
    const SERVER_DIGITS: (usize, Rule);
}

impl Floating for f32 {
    const SERVER_DIGITS: (usize, Rule) = (7, Rule::FLOAT_DIGITS);
}

impl Floating for f64 {
    const SERVER_DIGITS: (usize, Rule) = (15, Rule::DOUBLE_DIGITS);
}

#[inline]
pub(super) fn parse<F: Floating>(text: &str, cx: &Context) -> Result<F> {
    if let Ok(small) = text.parse::<u16>() {
        return Ok(small.into());
    }
    // Rust reads the same numerals as XML Schema, but more spellings of the special values.
    let is_numeral = split_sign(text).1.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if !is_numeral && !matches!(text, "INF" | "-INF" | "NaN") {
        return Err(ValueError::Invalid);
    }
    let value: F = text.parse().map_err(|_| ValueError::Invalid)?;
    if is_numeral && value.into().is_infinite() && cx.applies(Rule::FLOATING_RANGE) {
        return Err(ValueError::OutOfRange);
    }
    refuse_nan(value, cx)
}

#[inline]
pub(super) fn refuse_nan<F: Floating>(value: F, cx: &Context) -> Result<F> {
    if value.into().is_nan() && cx.applies(Rule::NO_NAN) { Err(ValueError::NotANumber) } else { Ok(value) }
}

pub(super) fn to_text<F: Floating>(value: F, cx: &Context) -> EcoString {
    let wide: f64 = value.into();
    if wide.is_nan() {
        return "NaN".into();
    }
    let mut out = EcoString::from(if wide.is_sign_negative() { "-" } else { "" });
    let magnitude = wide.abs();
    if magnitude.is_infinite() {
        out.push_str("INF");
    } else if magnitude == 0.0 {
        out.push_str(if cx.applies(Rule::ZERO_IS_SCIENTIFIC) { "0.0E0" } else { "0" });
    } else if magnitude < 1e6 && f64::from(magnitude as u32) == magnitude {
        cx.note(Rule::PLAIN_NOTATION);
        out.push_str(itoa::Buffer::new().format(magnitude as u32));
    } else {
        Digits::of(value, cx).write(&mut out, cx);
    }
    out
}

/// The magnitude `d.ddd × 10^exponent`, without the point and without trailing zeros.
#[derive(PartialEq)]
struct Digits {
    digits: EcoString,
    exponent: i32,
}

impl Digits {
    fn of<F: Floating>(value: F, cx: &Context) -> Self {
        let shortest = Self::read(&eco_format!("{value:e}"));
        let (most, rule) = F::SERVER_DIGITS;
        // Few digits survive the way through a double unharmed; a float's seventh digit may not.
        if rule == Rule::DOUBLE_DIGITS && shortest.digits.len() <= most && value.into().is_normal() {
            return shortest;
        }
        let rounded = Self::read(&eco_format!("{value:.*e}", most - 1));
        if rounded != shortest && cx.applies(rule) { rounded } else { shortest }
    }

    /// Reads Rust's exponent format.
    fn read(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let digits = mantissa.trim_end_matches(['0', '.']).chars().filter(char::is_ascii_digit).collect();
        Self { digits, exponent: exponent.parse().unwrap_or(0) }
    }

    fn write(&self, out: &mut EcoString, cx: &Context) {
        let Self { digits, exponent } = self;
        if !(SMALLEST_PLAIN_EXPONENT..=LARGEST_PLAIN_EXPONENT).contains(exponent) {
            cx.note(if *exponent < 0 { Rule::SMALL_IS_SCIENTIFIC } else { Rule::LARGE_IS_SCIENTIFIC });
            let (first, rest) = digits.split_at(1);
            let _ = write!(out, "{first}.{rest:0<1}E{exponent}");
            return;
        }
        cx.note(Rule::PLAIN_NOTATION);
        let shift = exponent.unsigned_abs() as usize;
        if *exponent < 0 {
            out.push_str("0.");
            out.extend(repeat_n('0', shift - 1));
            out.push_str(digits);
        } else if let Some((whole, fraction)) = digits.split_at_checked(shift + 1).filter(|split| !split.1.is_empty()) {
            out.extend([whole, ".", fraction]);
        } else {
            out.push_str(digits);
            out.extend(repeat_n('0', shift + 1 - digits.len()));
        }
    }
}
