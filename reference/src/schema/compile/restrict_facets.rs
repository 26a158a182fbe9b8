//! Reads the facets of a restriction, and checks them against each other and against the base.

use std::cmp::Ordering;

use super::Compiler;
use super::node::Node;
use crate::atomic::{self, Atomic, Spacing, facet_order};
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::error::{DefinitionError, SyntaxError};
use crate::schema::facets::{Facet, Facets};
use crate::schema::model::{TypeId, Variety};
use crate::schema::pattern::{Pattern, PatternError};
use crate::schema::value::Rejection;

const MOST_WHOLE_DIGITS: f64 = 28.0;
const MOST_FRACTION_DIGITS: f64 = 10.0;

type Contradiction = (Facet, Facet, fn(Ordering) -> bool, fn(String) -> DefinitionError);

/// Two facets, the orders of their limits that leave no value, and the error.
const CONTRADICTIONS: [Contradiction; 8] = {
    use DefinitionError::*;
    use Facet::*;
    [
        (MinLength, MaxLength, Ordering::is_gt, |ty| MinLengthAboveMax { ty }),
        (MinLength, Length, Ordering::is_gt, |ty| MinLengthAboveLength { ty }),
        (Length, MaxLength, Ordering::is_gt, |ty| LengthAboveMax { ty }),
        (FractionDigits, TotalDigits, Ordering::is_gt, |ty| FractionAboveTotal { ty }),
        (MinInclusive, MaxInclusive, Ordering::is_gt, |ty| MinInclusiveAboveMax { ty }),
        (MinInclusive, MaxExclusive, Ordering::is_ge, |ty| MinInclusiveAboveMax { ty }),
        (MinExclusive, MaxExclusive, Ordering::is_gt, |ty| MinExclusiveAboveMax { ty }),
        (MinExclusive, MaxInclusive, Ordering::is_ge, |ty| MinExclusiveAboveMax { ty }),
    ]
};

/// The inclusive and the exclusive bound of each side.
const SIDES: [(Facet, Facet); 2] =
    [(Facet::MinInclusive, Facet::MinExclusive), (Facet::MaxInclusive, Facet::MaxExclusive)];

impl Compiler<'_> {
    pub(super) fn facets(&self, ty: Node, body: Node, base: TypeId, variety: &Variety) -> Result<Facets> {
        let written = || body.children().filter_map(|node| Some((Facet::from_name(node.tag())?, node)));
        let own = self.read_facets(ty, written(), variety)?;
        let inherited = self.collection.facets(base).cloned().unwrap_or_default();
        self.check_agreement(ty, &own)?;
        let mut enumeration = Vec::new();
        for (facet, node) in written().filter(|(facet, _)| facet.is_bound() || *facet == Facet::Enumeration) {
            let text = node.verbatim("value").unwrap_or("");
            let within = match variety {
                Variety::Atomic(builtin) if facet.is_bound() => (*builtin).into(),
                _ => base,
            };
            let value = self.collection.read(within, text, node.place(), self.cx).map_err(|rejection| {
                self.cx.note(Rule::FACETS_RESTRICT);
                let is_limit = matches!(rejection, Rejection::Limit(_));
                node.place().fault(if is_limit { rejection } else { Rejection::Invalid }, text)
            })?;
            if facet == Facet::Enumeration {
                let spacing = own.spacing.unwrap_or_else(|| self.collection.spacing(base));
                if !own.admit_text(&spacing.apply(text, self.cx), self.cx)? {
                    self.cx.note(Rule::FACETS_RESTRICT);
                    return Err(node.place().fault(Rejection::Invalid, text));
                }
                enumeration.push(value);
            }
        }
        self.check_narrowing(ty, &own, &inherited, base)?;

        let mut facets = inherited;
        for (facet, limit) in own.each_limit() {
            facets.limits[facet as usize] = Some(limit.clone());
        }
        facets.fixed.iter_mut().zip(own.fixed).for_each(|(fixed, own)| *fixed |= own);
        facets.spacing = own.spacing.or(facets.spacing);
        facets.patterns.extend(own.patterns);
        if !enumeration.is_empty() {
            facets.enumeration = Some(enumeration.into());
        }
        self.check_contradictions(ty, &facets)?;
        Ok(facets)
    }

    /// All but the enumeration, which is read as values of the base type.
    fn read_facets<'n>(
        &self,
        ty: Node,
        written: impl Iterator<Item = (Facet, Node<'n>)>,
        variety: &Variety,
    ) -> Result<Facets> {
        let (mut own, mut patterns) = (Facets::default(), Vec::new());
        for (facet, node) in written {
            let text = node.get("value").unwrap_or("");
            let repeated = own.limit(facet).is_some() || facet == Facet::WhiteSpace && own.spacing.is_some();
            if repeated || !applies_to(facet, variety) {
                self.cx.note(Rule::APPLICABLE_FACETS);
                let (facet, at) = (facet.name(), node.location());
                let error = if repeated {
                    SyntaxError::RepeatedFacet { facet, at }
                } else {
                    SyntaxError::InapplicableFacet { facet, at }
                };
                return Err(error.into());
            }
            match facet {
                Facet::Enumeration => continue,
                Facet::Pattern => {
                    patterns.push(self.pattern(node.verbatim("value").unwrap_or(""))?);
                    continue;
                }
                Facet::WhiteSpace => {
                    own.spacing = Some(match text {
                        "preserve" => Spacing::Preserve,
                        "replace" => Spacing::Replace,
                        _ => Spacing::Collapse,
                    });
                }
                _ => {
                    let limit_type = match variety {
                        Variety::Atomic(builtin) if facet.is_bound() => builtin.primitive(),
                        _ => atomic::Type::Integer,
                    };
                    let unreadable = |_| DefinitionError::BadFacetValue { ty: ty.label(), facet: facet.name() };
                    let limit = Atomic::parse(text, limit_type, self.cx).map_err(unreadable);
                    own.limits[facet as usize] =
                        Some(limit.map_err(|error| self.refuse(Rule::FACETS_RESTRICT, error))?);
                }
            }
            own.fixed[facet as usize] = node.flag("fixed");
        }
        own.patterns.extend((!patterns.is_empty()).then(|| patterns.into()));
        Ok(own)
    }

    fn pattern(&self, text: &str) -> Result<Pattern> {
        Pattern::new(text, self.cx).map_err(|error| match error {
            PatternError::Limit(limit) => limit.into(),
            PatternError::Syntax(offset) => {
                self.cx.note(Rule::PATTERN_FACET);
                SyntaxError::BadPattern { pattern: text.to_owned(), offset }.into()
            }
        })
    }

    fn check_agreement(&self, ty: Node, own: &Facets) -> Result<()> {
        self.check_contradictions(ty, own)?;
        let digits = |facet| own.limit(facet).and_then(Atomic::to_f64);
        let fraction = digits(Facet::FractionDigits).unwrap_or(MOST_FRACTION_DIGITS);
        if fraction > MOST_FRACTION_DIGITS || digits(Facet::TotalDigits) > Some(MOST_WHOLE_DIGITS + fraction) {
            return Err(self.refuse(Rule::DIGIT_FACETS_FIT, DefinitionError::TooManyDigits { ty: ty.label() }));
        }
        if SIDES.iter().any(|&(inclusive, exclusive)| own.limit(inclusive).and(own.limit(exclusive)).is_some()) {
            return Err(self.refuse(Rule::FACETS_AGREE, DefinitionError::DoubledBound { ty: ty.label() }));
        }
        Ok(())
    }

    fn check_contradictions(&self, ty: Node, facets: &Facets) -> Result<()> {
        for (low, high, contradicts, error) in CONTRADICTIONS {
            if self.order(facets.limit(low), facets.limit(high)).is_some_and(contradicts) {
                return Err(self.refuse(Rule::FACETS_AGREE, error(ty.label())));
            }
        }
        Ok(())
    }

    fn check_narrowing(&self, ty: Node, own: &Facets, inherited: &Facets, base: TypeId) -> Result<()> {
        let refuse = |facet: Facet, is_fixed| {
            let (ty, facet) = (ty.label(), facet.name());
            let error = if is_fixed {
                DefinitionError::FixedFacet { ty, facet }
            } else {
                DefinitionError::LooserFacet { ty, facet }
            };
            Err(self.refuse(Rule::FACETS_RESTRICT, error))
        };
        let is_integer = self.collection.atomic_base(base).is_some_and(atomic::Type::is_integer);
        for (facet, limit) in own.each_limit() {
            let same_side = |other| SIDES.iter().any(|&side| side == (facet, other) || side == (other, facet));
            for (other, old) in inherited.each_limit().filter(|&(other, _)| other == facet || same_side(other)) {
                let order = self.order(Some(limit), Some(old));
                if other == facet && inherited.fixed[facet as usize] && order != Some(Ordering::Equal) {
                    return refuse(facet, true);
                }
                // A limit may stay where it is, unless that would turn an exclusive bound inclusive.
                if !order.is_some_and(|order| other.admits(order) || other == facet && order.is_eq()) {
                    return refuse(facet, false);
                }
            }
            if is_integer && facet == Facet::FractionDigits && limit.to_f64() != Some(0.0) {
                return refuse(facet, true);
            }
        }
        match own.spacing.map(|spacing| spacing.cmp(&self.collection.spacing(base))) {
            Some(Ordering::Less) => refuse(Facet::WhiteSpace, false),
            Some(Ordering::Greater) if inherited.fixed[Facet::WhiteSpace as usize] => refuse(Facet::WhiteSpace, true),
            _ => Ok(()),
        }
    }

    fn order(&self, left: Option<&Atomic>, right: Option<&Atomic>) -> Option<Ordering> {
        facet_order(left?, right?, self.cx).ok()?
    }
}

fn applies_to(facet: Facet, variety: &Variety) -> bool {
    use atomic::Type::*;

    let primitive = match variety {
        Variety::Atomic(builtin) => builtin.primitive(),
        Variety::List(_) => return !facet.is_digits() && !facet.is_bound(),
        Variety::Union(_) => return matches!(facet, Facet::Pattern | Facet::Enumeration),
    };
    match facet {
        _ if facet.is_length() => matches!(primitive, String | AnyUri | HexBinary | Base64Binary),
        _ if facet.is_digits() => primitive == Decimal,
        _ if facet.is_bound() => primitive.is_numeric() || primitive.is_moment() || primitive == Duration,
        Facet::Enumeration => !matches!(primitive, Boolean | AnyAtomic),
        _ => primitive != AnyAtomic,
    }
}
