//! Values of simple types: from text by validation, and from other values by a cast.

use std::cmp::Ordering;

use ecow::EcoString;
use smallvec::{SmallVec, smallvec};

use super::error::{ValidationError, location};
use super::facets::Facets;
use super::model::{Collection, Definition, TypeId, Variety};
use crate::atomic::{self, Atomic, Spacing, ValueError, facet_order};
use crate::context::Context;
use crate::fault::Fault;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::xml::chars::is_ncname;
use crate::xml::{Document, Name, NodeId};

#[derive(Debug, Clone)]
pub(super) struct SimpleValue {
    /// One, unless the type is a list.
    pub(super) items: SmallVec<[Atomic; 1]>,
    pub(super) canonical: EcoString,
}

/// Why a text is no value of a type.
#[derive(Debug)]
pub(super) enum Rejection {
    Invalid,
    /// The text is valid, but would not be as it is stored.
    CanonicalForm,
    UnboundPrefix(String),
    Limit(Limit),
}

impl From<Limit> for Rejection {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// The node that holds a text: the scope of its prefixes, and the place that an error names.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) document: &'a Document,
    pub(super) node: NodeId,
}

impl Place<'_> {
    pub(super) fn location(self) -> String {
        location(self.document, self.node)
    }

    pub(super) fn resolve(self, qname: &str) -> Result<Name, Rejection> {
        let (prefix, local) = qname.split_once(':').unwrap_or(("", qname));
        if !is_ncname(local) || local.len() < qname.len() && !is_ncname(prefix) {
            return Err(Rejection::Invalid);
        }
        let uri = self.document.resolve_prefix(self.node, prefix);
        let uri = uri.ok_or_else(|| Rejection::UnboundPrefix(prefix.to_owned()))?;
        Ok(Name { prefix: prefix.into(), local: local.into(), uri: uri.into() })
    }

    /// Like `resolve`, in an instance, whose start tags nothing has been charged for.
    pub(super) fn resolve_at_cost(self, qname: &str, cx: &Context) -> Result<Name, Rejection> {
        let scopes = std::iter::successors(Some(self.node), |&node| self.document.parent(node));
        cx.spend(scopes.flat_map(|scope| self.document.tag_items(scope)).count() / 4)?;
        self.resolve(qname)
    }

    pub(super) fn fault(self, rejection: Rejection, text: &str) -> Fault {
        let (value, at) = (text.to_owned(), self.location());
        match rejection {
            Rejection::Invalid => ValidationError::BadValue { value, at }.into(),
            Rejection::CanonicalForm => ValidationError::BadCanonicalForm { value, at }.into(),
            Rejection::UnboundPrefix(prefix) => ValidationError::UnboundPrefix { prefix }.into(),
            Rejection::Limit(limit) => limit.into(),
        }
    }
}

pub(super) fn same_values(left: &[Atomic], right: &[Atomic], cx: &Context) -> bool {
    let same = |(a, b): (&Atomic, &Atomic)| {
        a.ty.primitive() == b.ty.primitive()
            && (facet_order(a, b, cx) == Ok(Some(Ordering::Equal)) || a.is_nan() && b.is_nan())
    };
    left.len() == right.len() && left.iter().zip(right).all(same)
}

impl Collection {
    /// Reads a text as a value of a simple type.
    pub(super) fn read(&self, ty: TypeId, text: &str, place: Place, cx: &Context) -> Result<SimpleValue, Rejection> {
        cx.spend(1 + text.len() / 16)?;
        let Definition::Simple(variety, facets) = &self[ty].definition else { return Err(Rejection::Invalid) };
        let text = &*self.spacing(ty).apply(text, cx);
        let value = match variety {
            Variety::Atomic(base) => {
                let item = match base {
                    atomic::Type::AnyAtomic => Atomic::untyped(text),
                    atomic::Type::QName => Atomic::qname(place.resolve_at_cost(text, cx)?),
                    _ => Atomic::parse(text, *base, cx).map_err(|_| Rejection::Invalid)?,
                };
                let user_type = if ty.is_builtin() { None } else { ty.as_user_type() };
                SimpleValue { canonical: item.to_text(cx), items: smallvec![Atomic { user_type, ..item }] }
            }
            Variety::List(item) => self.read_list(*item, text, place, cx)?,
            Variety::Union(members) => self.read_union(members, text, place, cx)?,
        };
        if let Some(facets) = facets {
            check(facets, text, &value, matches!(variety, Variety::List(_)), cx)?;
        }
        Ok(value)
    }

    fn read_list(&self, item: TypeId, text: &str, place: Place, cx: &Context) -> Result<SimpleValue, Rejection> {
        cx.note(Rule::LIST_VALUES);
        let mut list = SimpleValue { items: SmallVec::new(), canonical: EcoString::new() };
        for word in text.split(' ').filter(|word| !word.is_empty()) {
            let value = self.read(item, word, place, cx)?;
            list.canonical.extend([if list.items.is_empty() { "" } else { " " }, &value.canonical]);
            list.items.extend(value.items);
            Limit::SEQUENCE_LENGTH.check(list.items.len())?;
        }
        Ok(list)
    }

    fn read_union(&self, members: &[TypeId], text: &str, place: Place, cx: &Context) -> Result<SimpleValue, Rejection> {
        cx.note(Rule::UNION_VALUES);
        let mut attempts = members.iter().map(|&member| self.read(member, text, place, cx));
        attempts.find(|attempt| !matches!(attempt, Err(Rejection::Invalid))).unwrap_or(Err(Rejection::Invalid))
    }

    pub(super) fn facets(&self, ty: TypeId) -> Option<&Facets> {
        match &self[ty].definition {
            Definition::Simple(_, facets) => facets.as_deref(),
            Definition::Complex(_) => None,
        }
    }

    pub(super) fn spacing(&self, ty: TypeId) -> Spacing {
        self.facets(ty).and_then(|facets| facets.spacing).unwrap_or_else(|| match self.variety(ty) {
            Some(Variety::Atomic(base)) => base.spacing(),
            Some(Variety::List(_)) => Spacing::Collapse,
            _ => Spacing::Preserve,
        })
    }

    /// Casts a value to an atomic type, built-in or not.
    pub(crate) fn cast(&self, value: &Atomic, to: TypeId, cx: &Context) -> Result<Result<Atomic, ValueError>, Limit> {
        let Some(base) = self.atomic_base(to) else { return Ok(Err(ValueError::WrongType)) };
        if to.is_builtin() || !atomic::can_cast(value.ty, base, cx) {
            return Ok(value.cast(base, cx));
        }
        cx.note(Rule::CAST_TO_USER_TYPE);
        let is_text = |ty: atomic::Type| matches!(ty.primitive(), atomic::Type::String | atomic::Type::Untyped);
        // Patterns see the text that was given, or else the canonical form of the result.
        let attempt = if is_text(value.ty) || is_text(base) {
            let text = EcoString::from(self.spacing(to).apply(&value.to_text(cx), cx));
            Atomic::parse(&text, base, cx).map(|result| (result, Some(text)))
        } else {
            value.cast(base, cx).map(|result| (result, None))
        };
        let (result, text) = match attempt {
            Ok(attempt) => attempt,
            Err(error) => return Ok(Err(error)),
        };
        let mut admitted = true;
        if let Some(facets) = self.facets(to) {
            admitted = facets.admit_value(std::slice::from_ref(&result), false, cx)?
                && (facets.patterns.is_empty()
                    || facets.admit_text(&text.unwrap_or_else(|| result.to_text(cx)), cx)?);
        }
        if let (Some(before), Some(after)) = (value.to_f64(), result.to_f64()) {
            if after.is_infinite() && before.is_finite() {
                cx.note(Rule::OVERFLOW_INTO_SUBTYPE);
            } else if after == 0.0 && before != 0.0 && !base.is_integer() {
                cx.note(Rule::UNDERFLOW_INTO_SUBTYPE);
            }
        }
        Ok(if admitted { Ok(Atomic { user_type: to.as_user_type(), ..result }) } else { Err(ValueError::Invalid) })
    }
}

/// Checks a value against facets, and again as it will read back once it is stored.
fn check(facets: &Facets, text: &str, value: &SimpleValue, is_list: bool, cx: &Context) -> Result<(), Rejection> {
    if !facets.admit_text(text, cx)? || !facets.admit_value(&value.items, is_list, cx)? {
        return Err(Rejection::Invalid);
    }
    if value.canonical == text {
        return Ok(());
    }
    if !facets.admit_text(&value.canonical, cx)? && cx.applies(Rule::CANONICAL_FORM_MATCHES_PATTERN) {
        return Err(Rejection::CanonicalForm);
    }
    if let [Atomic { ty: ty @ (atomic::Type::Float | atomic::Type::Double), .. }] = value.items[..]
        && !is_list
        && let Ok(read_back) = Atomic::parse(&value.canonical, ty, cx)
        && !facets.admit_value(&[read_back], false, cx)?
        && cx.applies(Rule::FLOAT_SURVIVES_STORAGE)
    {
        return Err(Rejection::CanonicalForm);
    }
    Ok(())
}
