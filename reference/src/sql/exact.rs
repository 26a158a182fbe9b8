//! Exact numbers of up to 38 digits.

use std::cmp::Ordering;
use std::fmt;

use bigdecimal::Signed;
use bigdecimal::num_bigint::BigInt;

/// The number `units` × 10^−`scale`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exact {
    pub(crate) units: i128,
    pub(crate) scale: u8,
}

/// What becomes of digits past a scale.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    Truncate,
    HalfAwayFromZero,
}

impl Exact {
    /// The number with these ASCII digits around its point, rounded to `scale`, if it has room.
    pub(crate) fn from_digits(negative: bool, whole: &str, fraction: &str, scale: u8) -> Option<Self> {
        let kept = fraction.bytes().chain(std::iter::repeat(b'0')).take(scale.into());
        let append = |units: i128, digit: u8| units.checked_mul(10)?.checked_add((digit - b'0').into());
        let rounds_up = fraction.as_bytes().get(usize::from(scale)).is_some_and(|&digit| digit >= b'5');
        let units = whole.bytes().chain(kept).try_fold(0, append)?.checked_add(rounds_up.into())?;
        Some(Self { units: if negative { -units } else { units }, scale })
    }

    pub(super) fn from_float(float: f64, scale: u8) -> Option<Self> {
        // Enough further digits that rounding them cannot carry into the one that decides.
        let text = format!("{:.*}", usize::from(scale) + 40, float.abs());
        let (whole, fraction) = text.split_once('.')?;
        Self::from_digits(float < 0.0, whole, fraction, scale)
    }

    pub(super) fn to_float(self) -> f64 {
        if self.scale == 0 { self.units as f64 } else { self.to_string().parse().unwrap_or_default() }
    }

    pub(super) fn rescale(self, scale: u8, rounding: Rounding) -> Option<Self> {
        if scale == self.scale { Some(self) } else { Self::narrow(self.units.into(), self.scale, scale, rounding) }
    }

    pub(super) fn compare(self, other: Self) -> Ordering {
        if self.scale == other.scale {
            return self.units.cmp(&other.units);
        }
        let (left, right, _) = self.aligned(other);
        left.cmp(&right)
    }

    pub(super) fn negated(self) -> Self {
        Self { units: -self.units, ..self }
    }

    pub(super) fn add(self, other: Self, scale: u8) -> Option<Self> {
        if self.scale == scale && other.scale == scale {
            return Some(Self { units: self.units.checked_add(other.units)?, scale });
        }
        let (left, right, common) = self.aligned(other);
        Self::narrow(left + right, common, scale, Rounding::HalfAwayFromZero)
    }

    pub(super) fn multiply(self, other: Self, scale: u8) -> Option<Self> {
        let product = BigInt::from(self.units) * BigInt::from(other.units);
        Self::narrow(product, self.scale + other.scale, scale, Rounding::HalfAwayFromZero)
    }

    /// The truncated quotient; `None` for a zero divisor too.
    pub(super) fn divide(self, other: Self, scale: u8) -> Option<Self> {
        let raised = (scale + other.scale).max(self.scale);
        let dividend = self.units * power_of_ten(raised - self.scale);
        Self::narrow(dividend.checked_div(&other.units.into())?, raised - other.scale, scale, Rounding::Truncate)
    }

    pub(super) fn remainder(self, other: Self, scale: u8) -> Option<Self> {
        let (left, right, common) = self.aligned(other);
        (other.units != 0).then(|| Self::narrow(left % right, common, scale, Rounding::Truncate))?
    }

    fn aligned(self, other: Self) -> (BigInt, BigInt, u8) {
        let scale = self.scale.max(other.scale);
        let widen = |number: Self| BigInt::from(number.units) * power_of_ten(scale - number.scale);
        (widen(self), widen(other), scale)
    }

    fn narrow(units: BigInt, from: u8, scale: u8, rounding: Rounding) -> Option<Self> {
        let factor = power_of_ten(from.abs_diff(scale));
        let units: BigInt = match rounding {
            _ if scale >= from => units * factor,
            Rounding::Truncate => units / factor,
            Rounding::HalfAwayFromZero => (units.signum() * (&factor / 2) + units) / factor,
        };
        Some(Self { units: units.try_into().ok()?, scale })
    }
}

fn power_of_ten(exponent: u8) -> BigInt {
    BigInt::from(10).pow(exponent.into())
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scale == 0 {
            return self.units.fmt(f);
        }
        let (magnitude, one) = (self.units.unsigned_abs(), 10u128.pow(self.scale.into()));
        let sign = if self.units < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:0width$}", magnitude / one, magnitude % one, width = self.scale.into())
    }
}
