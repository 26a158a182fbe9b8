//! `xs:decimal` and the integer types: exact numbers, which SQL Server holds as `numeric(38,10)`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, RoundingMode, Signed, ToPrimitive, Zero};
use ecow::EcoString;

use super::text::{split_digits, split_sign};
use super::{Operator, Result, Type, ValueError};
use crate::context::Context;
use crate::rules::Rule;

const SERVER_WHOLE_DIGITS: i64 = 28;
const SERVER_SCALE: i64 = 10;
/// What is left of the scale when SQL multiplies or divides two `numeric(38,10)`.
const SERVER_RESULT_SCALE: i64 = 6;
const STANDARD_QUOTIENT_SCALE: i64 = 18;
/// The digits kept on each side of the point without SQL Server's limits: enough for any double.
const MOST_DIGITS: i64 = 1100;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Decimal(Repr);

/// Each number has one form, so the derived equality is that of the values.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Repr {
    /// Most numbers are small and whole, and need no allocation.
    Small(i64),
    /// Has no trailing zeros.
    Big(Rc<BigDecimal>),
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self(Repr::Small(value))
    }
}

impl From<BigDecimal> for Decimal {
    fn from(value: BigDecimal) -> Self {
        let value = value.normalized();
        let small = (value.fractional_digit_count() <= 0).then(|| value.to_i64()).flatten();
        Self(small.map_or_else(|| Repr::Big(Rc::new(value)), Repr::Small))
    }
}

impl Decimal {
    /// Reads the number exactly; `fit` or `cast` then applies the dialect's limits.
    pub(super) fn parse(text: &str) -> Result<Self> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        if !rest.is_empty() || whole.len() + fraction.len() == 0 {
            return Err(ValueError::Invalid);
        }
        let whole = whole.trim_start_matches('0');
        if whole.len() > MOST_DIGITS as usize {
            return Err(ValueError::OutOfRange);
        }
        let fraction = &fraction[..fraction.len().min(MOST_DIGITS as usize)];
        let units =
            whole.bytes().chain(fraction.bytes()).fold(BigInt::ZERO, |units, digit| units * 10u8 + (digit - b'0'));
        Ok(BigDecimal::new(if negative { -units } else { units }, fraction.len() as i64).into())
    }

    pub(super) fn from_f64(value: f64) -> Result<Self> {
        if value.abs() < 1e18 && value.fract() == 0.0 {
            return Ok((value as i64).into());
        }
        BigDecimal::try_from(value).map(Self::from).map_err(|_| ValueError::OutOfRange)
    }

    /// Rounds the number to the places that the dialect keeps, and refuses one that is too large.
    #[inline]
    pub(super) fn fit(self, cx: &Context) -> Result<Self> {
        if matches!(self.0, Repr::Small(_)) {
            return Ok(self);
        }
        let narrow = self.scale() > SERVER_SCALE && cx.applies(Rule::DECIMAL_SCALE);
        let rounded = self.rounded(if narrow { SERVER_SCALE } else { MOST_DIGITS }, RoundingMode::HalfUp);
        let digits = rounded.whole_digits();
        if digits > SERVER_WHOLE_DIGITS && cx.applies(Rule::DECIMAL_RANGE) || digits > MOST_DIGITS {
            return Err(ValueError::OutOfRange);
        }
        Ok(rounded)
    }

    /// The number as a value of `xs:decimal` or of an integer type.
    pub(super) fn cast(self, to: Type, cx: &Context) -> Result<Self> {
        if to == Type::Decimal {
            let cut = (self.scale() > SERVER_SCALE).then(|| self.rounded(SERVER_SCALE, RoundingMode::Down));
            let fitted = self.fit(cx)?;
            if cut.is_some_and(|cut| cut != fitted) && cx.is_on(Rule::DECIMAL_SCALE) {
                cx.note(Rule::CAST_ROUNDS_DECIMAL);
            }
            return Ok(fitted);
        }
        if self.scale() > 0 {
            cx.note(Rule::INTEGER_CAST_TRUNCATES);
        }
        cx.note(Rule::CAST_TO_DERIVED);
        let whole = self.rounded(0, RoundingMode::Down);
        let clamped = match &whole.0 {
            Repr::Small(small) => i128::from(*small),
            Repr::Big(big) => big.to_i128().unwrap_or(if big.is_negative() { i128::MIN } else { i128::MAX }),
        };
        if to.integer_range().contains(&clamped) { whole.fit(cx) } else { Err(ValueError::Invalid) }
    }

    pub(super) fn calculate(&self, operator: Operator, other: &Self, cx: &Context) -> Result<Self> {
        cx.note(Rule::EXACT_ARITHMETIC);
        if other.is_zero() && matches!(operator, Operator::Divide | Operator::Modulo) {
            return Err(ValueError::DivisionByZero);
        }
        if let (&Repr::Small(a), &Repr::Small(b)) = (&self.0, &other.0) {
            let small = match operator {
                Operator::Add => a.checked_add(b),
                Operator::Subtract => a.checked_sub(b),
                Operator::Multiply => a.checked_mul(b),
                Operator::Divide => a.checked_div(b).filter(|quotient| quotient * b == a),
                Operator::Modulo => a.checked_rem(b),
            };
            if let Some(small) = small {
                return Ok(small.into());
            }
        }
        let (a, b) = (&*self.big(), &*other.big());
        match operator {
            Operator::Add => Self::from(a + b),
            Operator::Subtract => Self::from(a - b),
            Operator::Modulo => Self::from(a % b),
            Operator::Divide => self.divide(other, SERVER_RESULT_SCALE, Rule::QUOTIENT_SCALE, cx),
            Operator::Multiply => match Self::from(a * b) {
                product if product.scale() > SERVER_RESULT_SCALE && cx.applies(Rule::PRODUCT_SCALE) => {
                    product.rounded(SERVER_RESULT_SCALE, RoundingMode::HalfUp)
                }
                product => product,
            },
        }
        .fit(cx)
    }

    /// The average of `count` numbers, at least one, that add up to this one.
    pub(super) fn mean(&self, count: i64, cx: &Context) -> Result<Self> {
        self.divide(&count.into(), SERVER_SCALE, Rule::AVERAGE_SCALE, cx).fit(cx)
    }

    /// The quotient, cut off at `server_scale` places while `rule` is in force. The divisor is not zero.
    fn divide(&self, divisor: &Self, server_scale: i64, rule: Rule, cx: &Context) -> Self {
        let (a, b) = (self.big(), divisor.big());
        let scale = STANDARD_QUOTIENT_SCALE + (a.fractional_digit_count() - b.fractional_digit_count()).max(0);
        let (b_units, b_scale) = b.as_bigint_and_scale();
        let (a_units, _) = a.with_scale(b_scale + scale).into_bigint_and_scale();
        let (units, remainder) = (&a_units / &*b_units, &a_units % &*b_units);
        let cut = Self::from(BigDecimal::new(units.clone(), scale));
        if (cut.scale() > server_scale || !remainder.is_zero()) && cx.applies(rule) {
            return cut.rounded(server_scale, RoundingMode::Down);
        }
        if remainder.abs() * 2 <= b_units.abs() {
            return cut;
        }
        BigDecimal::new(units + a_units.signum() * b_units.signum(), scale).into()
    }

    pub(super) fn negated(&self) -> Self {
        self.to_i64().and_then(i64::checked_neg).map_or_else(|| Self::from(-&*self.big()), Self::from)
    }

    pub(super) fn rounded(&self, scale: i64, mode: RoundingMode) -> Self {
        if self.scale() > scale { self.big().with_scale_round(scale, mode).into() } else { self.clone() }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0 == Repr::Small(0)
    }

    /// How many digits stand after the point.
    pub(crate) fn scale(&self) -> i64 {
        match &self.0 {
            Repr::Small(_) => 0,
            Repr::Big(big) => big.fractional_digit_count().max(0),
        }
    }

    /// How many digits stand before the point, where a lone zero does not count.
    pub(crate) fn whole_digits(&self) -> i64 {
        match &self.0 {
            Repr::Small(small) => small.unsigned_abs().checked_ilog10().map_or(0, |log| i64::from(log) + 1),
            Repr::Big(big) => (big.digits() as i64 - big.fractional_digit_count()).max(0),
        }
    }

    /// The number, if it is whole and small enough.
    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    // Reading the digits rounds once, and correctly.
    #[inline]
    pub(super) fn to_f64(&self) -> f64 {
        self.to_i64().map_or_else(|| self.to_text().parse().unwrap_or(f64::NAN), |small| small as f64)
    }

    pub(super) fn to_f32(&self) -> f32 {
        self.to_i64().map_or_else(|| self.to_text().parse().unwrap_or(f32::NAN), |small| small as f32)
    }

    pub(super) fn to_text(&self) -> EcoString {
        match &self.0 {
            Repr::Small(small) => itoa::Buffer::new().format(*small).into(),
            Repr::Big(big) => big.to_plain_string().into(),
        }
    }

    fn big(&self) -> Cow<'_, BigDecimal> {
        match &self.0 {
            Repr::Small(small) => Cow::Owned(BigDecimal::from(*small)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
