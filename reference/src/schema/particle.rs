//! The parts of a content model.

use std::rc::Rc;

use ecow::EcoString;

use super::ElementId;
use crate::limits::{Limit, recurse};

#[derive(Debug, Clone)]
pub(super) struct Particle {
    pub(super) term: Term,
    pub(super) occurs: Occurs,
}

#[derive(Debug, Clone)]
pub(super) enum Term {
    Element(ElementId),
    Wildcard(Rc<Wildcard>),
    Group(Rc<Group>),
}

#[derive(Debug)]
pub(super) struct Group {
    pub(super) compositor: Compositor,
    pub(super) members: Vec<Particle>,
    /// How many particles the group has with all references written out, and how deeply they nest.
    pub(super) size: usize,
    depth: usize,
}

impl Term {
    pub(super) fn group(compositor: Compositor, members: Vec<Particle>) -> Result<Self, Limit> {
        let size = 1 + members.iter().map(|member| member.group().map_or(1, |group| group.size)).sum::<usize>();
        let depth = 1 + members.iter().filter_map(Particle::group).map(|group| group.depth).max().unwrap_or(0);
        Limit::CONTENT_MODEL_SIZE.check(size)?;
        Limit::XSD_NESTING.check(depth)?;
        Ok(Self::Group(Rc::new(Group { compositor, members, size, depth })))
    }
}

impl Particle {
    pub(super) fn group(&self) -> Option<&Group> {
        match &self.term {
            Term::Group(group) => Some(group),
            _ => None,
        }
    }

    /// How many elements the particle matches.
    pub(super) fn total(&self) -> Occurs {
        let Some(group) = self.group() else { return self.occurs };
        group.combine(group.members.iter().map(|member| recurse(|| member.total()))).times(self.occurs)
    }
}

impl Group {
    /// A count for the group from the counts for its members.
    pub(super) fn combine(&self, counts: impl Iterator<Item = Occurs>) -> Occurs {
        let join = if self.compositor == Compositor::Choice { Occurs::or } else { Occurs::plus };
        counts.reduce(join).unwrap_or(Occurs::NEVER)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Compositor {
    Sequence,
    Choice,
    All,
}

/// How often something may occur. Sums and products stop at [`Occurs::UNBOUNDED`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Occurs {
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Occurs {
    pub(crate) const UNBOUNDED: u32 = u32::MAX;
    pub(crate) const NEVER: Self = Self { min: 0, max: 0 };
    pub(crate) const ONCE: Self = Self { min: 1, max: 1 };
    pub(crate) const ANY: Self = Self { min: 0, max: Self::UNBOUNDED };

    pub(super) fn plus(self, other: Self) -> Self {
        Self { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    pub(super) fn times(self, other: Self) -> Self {
        Self { min: self.min.saturating_mul(other.min), max: self.max.saturating_mul(other.max) }
    }

    pub(super) fn is_within(self, other: Self) -> bool {
        self.min >= other.min && self.max <= other.max
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Wildcard {
    /// Whether the wildcard takes every namespace but those listed, or just those.
    pub(crate) negated: bool,
    /// Sorted.
    pub(crate) namespaces: Vec<EcoString>,
    pub(crate) process: Process,
}

impl Wildcard {
    pub(crate) fn allows(&self, uri: &str) -> bool {
        self.namespaces.binary_search_by(|listed| listed.as_str().cmp(uri)).is_ok() != self.negated
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let both = self.intersection(other);
        both.negated || !both.namespaces.is_empty()
    }

    /// Whether this takes nothing that `other` does not, and is at least as strict.
    pub(super) fn restricts(&self, other: &Self) -> bool {
        self.process >= other.process && !self.overlaps(&Self { negated: !other.negated, ..other.clone() })
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        self.merge(other, |a, b| a || b)
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        self.merge(other, |a, b| a && b)
    }

    fn merge(&self, other: &Self, join: fn(bool, bool) -> bool) -> Self {
        let negated = join(self.negated, other.negated);
        let is_exception = |uri: &&EcoString| join(self.allows(uri), other.allows(uri)) != negated;
        let mut namespaces: Vec<_> =
            self.namespaces.iter().chain(&other.namespaces).filter(is_exception).cloned().collect();
        namespaces.sort();
        namespaces.dedup();
        Self { negated, namespaces, process: self.process }
    }
}

/// How the nodes that a wildcard takes are validated, from the weakest to the strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Process {
    Skip,
    Lax,
    Strict,
}
