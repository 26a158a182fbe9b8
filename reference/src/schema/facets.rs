//! The facets of a simple type, and whether a value meets them.

use std::cmp::Ordering;
use std::rc::Rc;

use super::pattern::Pattern;
use super::value::{SimpleValue, same_values};
use crate::atomic::{Atomic, Spacing, Value, facet_order};
use crate::context::Context;
use crate::limits::Limit;
use crate::rules::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Facet {
    Length,
    MinLength,
    MaxLength,
    TotalDigits,
    FractionDigits,
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    WhiteSpace,
    Pattern,
    Enumeration,
}

impl Facet {
    /// Those before `whiteSpace` each set one limit.
    const LIMITS: usize = Self::WhiteSpace as usize;

    const NAMED: [(Self, &str); 12] = [
        (Self::Length, "length"),
        (Self::MinLength, "minLength"),
        (Self::MaxLength, "maxLength"),
        (Self::TotalDigits, "totalDigits"),
        (Self::FractionDigits, "fractionDigits"),
        (Self::MinInclusive, "minInclusive"),
        (Self::MinExclusive, "minExclusive"),
        (Self::MaxInclusive, "maxInclusive"),
        (Self::MaxExclusive, "maxExclusive"),
        (Self::WhiteSpace, "whiteSpace"),
        (Self::Pattern, "pattern"),
        (Self::Enumeration, "enumeration"),
    ];

    pub(super) fn from_name(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(_, known)| *known == name).map(|(facet, _)| *facet)
    }

    pub(super) fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    pub(super) fn is_length(self) -> bool {
        matches!(self, Self::Length | Self::MinLength | Self::MaxLength)
    }

    pub(super) fn is_digits(self) -> bool {
        matches!(self, Self::TotalDigits | Self::FractionDigits)
    }

    pub(super) fn is_bound(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MinExclusive | Self::MaxInclusive | Self::MaxExclusive)
    }

    /// Whether a measure that compares so with the facet's limit is within it.
    pub(super) fn admits(self, order: Ordering) -> bool {
        match self {
            Self::MinLength | Self::MinInclusive => order.is_ge(),
            Self::MinExclusive => order.is_gt(),
            Self::MaxLength | Self::TotalDigits | Self::FractionDigits | Self::MaxInclusive => order.is_le(),
            Self::MaxExclusive => order.is_lt(),
            _ => order.is_eq(),
        }
    }
}

/// A type's own facets together with those that it inherits from user-defined types.
#[derive(Debug, Clone, Default)]
pub(super) struct Facets {
    /// By facet.
    pub(super) limits: [Option<Atomic>; Facet::LIMITS],
    pub(super) fixed: [bool; Facet::LIMITS + 1],
    pub(super) spacing: Option<Spacing>,
    /// A text must match one pattern of each step of the derivation.
    pub(super) patterns: Vec<Rc<[Pattern]>>,
    pub(super) enumeration: Option<Rc<[SimpleValue]>>,
}

impl Facets {
    pub(super) fn limit(&self, facet: Facet) -> Option<&Atomic> {
        self.limits.get(facet as usize)?.as_ref()
    }

    pub(super) fn each_limit(&self) -> impl Iterator<Item = (Facet, &Atomic)> {
        Facet::NAMED.iter().zip(&self.limits).filter_map(|((facet, _), limit)| Some((*facet, limit.as_ref()?)))
    }

    pub(super) fn admit_text(&self, text: &str, cx: &Context) -> Result<bool, Limit> {
        'steps: for alternatives in &self.patterns {
            cx.note(Rule::PATTERN_FACET);
            for pattern in alternatives.iter() {
                if pattern.matches(text, cx)? {
                    continue 'steps;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Checks the items of a list, or the one value of any other type.
    pub(super) fn admit_value(&self, items: &[Atomic], is_list: bool, cx: &Context) -> Result<bool, Limit> {
        let within = |(facet, limit): (Facet, &Atomic)| {
            let measure = match items {
                [value] if !is_list => measure(facet, value, cx),
                _ => {
                    cx.note(Rule::LENGTH_FACETS);
                    Atomic::integer(items.len() as i64)
                }
            };
            facet_order(&measure, limit, cx).ok().flatten().is_some_and(|order| facet.admits(order))
        };
        if !self.each_limit().all(within) {
            return Ok(false);
        }
        let Some(enumeration) = &self.enumeration else { return Ok(true) };
        cx.note(Rule::ENUMERATION_FACET);
        cx.spend(enumeration.len() * items.len().max(1))?;
        Ok(enumeration.iter().any(|listed| same_values(&listed.items, items, cx)))
    }
}

/// What a facet compares with its limit.
fn measure(facet: Facet, value: &Atomic, cx: &Context) -> Atomic {
    cx.note(match facet {
        _ if facet.is_length() => Rule::LENGTH_FACETS,
        _ if facet.is_digits() => Rule::DIGIT_FACETS,
        _ => Rule::BOUND_FACETS,
    });
    Atomic::integer(match (&value.value, facet) {
        (Value::Text(text), _) => text.chars().count() as i64,
        (Value::Binary(bytes), _) => bytes.len() as i64,
        (Value::Decimal(number), Facet::TotalDigits) => number.whole_digits() + number.scale(),
        (Value::Decimal(number), Facet::FractionDigits) => number.scale(),
        _ => return value.clone(),
    })
}
