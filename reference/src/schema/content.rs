//! Matches child elements against a content model.
//!
//! A collection holds only models in which a child's particle, and the repetition that it belongs
//! to, are never in doubt. So a walk with one counter a level decides, whatever the bounds are.

use std::ops::Range;

use smallvec::SmallVec;

use super::model::{Collection, Complex, ElementId};
use super::name::{Key, NameMap};
use super::navigate::Child;
use super::particle::{Compositor, Occurs, Particle, Term};
use crate::context::Context;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;

/// The particles of a type in document order, so that a group is a range of positions.
#[derive(Debug, Default)]
pub(super) struct Model {
    pub(super) slots: Vec<Slot>,
    /// The positions that take each name, and the declaration that they give it.
    pub(super) named: NameMap<SmallVec<[(usize, ElementId); 1]>>,
    pub(super) wildcards: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Slot {
    pub(super) term: Term,
    /// The minimum is 0 if the term can match nothing.
    pub(super) occurs: Occurs,
    pub(super) parent: Option<usize>,
    depth: usize,
    end: usize,
    /// The end of the siblings that can come next: those up to the first required one.
    reach: usize,
    /// Whether the parent's term is complete after this particle.
    can_be_last: bool,
    /// The depth of the outermost particle that can begin with this one.
    begins_depth: usize,
}

/// A way on from a particle: to any leaf in `targets` with which a particle at `depth` can begin.
#[derive(Clone)]
pub(super) struct Move {
    /// The particle that is repeated, or left for a later sibling.
    pub(super) from: usize,
    pub(super) repeats: bool,
    targets: Range<usize>,
}

impl Complex {
    pub(super) fn model(&self, collection: &Collection) -> &Model {
        self.model.get_or_init(|| {
            let mut model = Model::default();
            if let Some(particle) = &self.particle {
                model.add(particle, None, 0, collection);
            }
            model
        })
    }
}

impl Model {
    fn add(
        &mut self,
        particle: &Particle,
        parent: Option<usize>,
        begins_depth: usize,
        collection: &Collection,
    ) -> usize {
        let at = self.slots.len();
        let depth = parent.map_or(0, |parent| self.slots[parent].depth + 1);
        let Particle { term, occurs } = particle.clone();
        self.slots.push(Slot { term, occurs, parent, depth, end: 0, reach: 0, can_be_last: true, begins_depth });
        match &particle.term {
            Term::Element(id) => {
                for id in collection.stand_ins(*id) {
                    self.named.entry(collection[id].name.clone()).or_default().push((at, id));
                }
            }
            Term::Wildcard(_) => self.wildcards.push(at),
            Term::Group(group) => {
                let is_sequence = group.compositor == Compositor::Sequence;
                let mut members = SmallVec::<[usize; 8]>::new();
                let mut begins_depth = begins_depth;
                for member in &group.members {
                    let member = recurse(|| self.add(member, Some(at), begins_depth, collection));
                    if is_sequence && self.is_required(member) {
                        begins_depth = depth + 1;
                    }
                    members.push(member);
                }
                if is_sequence {
                    self.link(&members);
                }
                let mut required = members.iter().map(|&member| self.is_required(member));
                let is_choice = group.compositor == Compositor::Choice;
                if !(if is_choice { required.all(|required| required) } else { required.any(|required| required) }) {
                    self.slots[at].occurs.min = 0;
                }
            }
        }
        self.slots[at].end = self.slots.len();
        at
    }

    fn link(&mut self, sequence: &[usize]) {
        let (mut reach, mut can_be_last) = (self.slots.len(), true);
        for &member in sequence.iter().rev() {
            let slot = &mut self.slots[member];
            (slot.reach, slot.can_be_last) = (reach, can_be_last);
            if slot.occurs.min > 0 {
                (reach, can_be_last) = (slot.end, false);
            }
        }
    }

    fn is_required(&self, at: usize) -> bool {
        self.slots[at].occurs.min > 0
    }

    pub(super) fn is_all(&self) -> bool {
        let root = self.slots.first().map(|root| &root.term);
        matches!(root, Some(Term::Group(group)) if group.compositor == Compositor::All)
    }

    /// The particle and those around it, from the inside out.
    pub(super) fn path(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&at| self.slots[at].parent)
    }

    pub(super) fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter(|&at| !matches!(self.slots[at].term, Term::Group(_)))
    }

    /// The ways on from a leaf, innermost first, or the way in. Counts are left to the caller.
    pub(super) fn moves(&self, leaf: Option<usize>) -> SmallVec<[Move; 8]> {
        let Some(leaf) = leaf else {
            return [Move { from: 0, repeats: true, targets: 0..self.slots.len() }].into_iter().collect();
        };
        let mut moves = SmallVec::new();
        for from in self.path(leaf) {
            let slot = &self.slots[from];
            moves.extend((slot.occurs.max > 1).then_some(Move { from, repeats: true, targets: from..slot.end }));
            moves.extend((slot.reach > slot.end).then_some(Move {
                from,
                repeats: false,
                targets: slot.end..slot.reach,
            }));
            if !slot.can_be_last {
                break;
            }
        }
        moves
    }

    pub(super) fn leads_to(&self, way: &Move, leaf: usize) -> bool {
        way.targets.contains(&leaf) && self.slots[leaf].begins_depth <= self.slots[way.from].depth
    }
}

/// Why a model does not take an element.
pub(super) enum Refusal {
    /// An `all` group has had it already.
    Repeated,
    Unexpected,
}

/// The state of a model after some children.
pub(super) struct Matcher<'a> {
    model: &'a Model,
    leaf: Option<usize>,
    /// How often each particle around the leaf has begun, by depth; in an `all` group, by position.
    counts: SmallVec<[u32; 8]>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(model: &'a Model, cx: &Context) -> Result<Self, Limit> {
        let counts = SmallVec::from_elem(0, if model.is_all() { model.slots.len() } else { 0 });
        cx.spend(counts.len() / 4)?;
        Ok(Self { model, leaf: None, counts })
    }

    pub(super) fn take(&mut self, uri: &str, local: &str, cx: &Context) -> Result<Result<Child<'a>, Refusal>, Limit> {
        let model = self.model;
        let named = model.named.get(&Key(uri, local)).map_or(&[][..], |named| named);
        if model.is_all() {
            let Some(&(leaf, id)) = named.first() else { return Ok(Err(Refusal::Unexpected)) };
            self.leaf = Some(leaf);
            self.counts[leaf] += 1;
            return Ok(if self.counts[leaf] == 1 { Ok(Child::Element(id)) } else { Err(Refusal::Repeated) });
        }
        let wildcards = model.wildcards.iter().filter_map(|&leaf| match &model.slots[leaf].term {
            Term::Wildcard(wildcard) if wildcard.allows(uri) => Some((leaf, Child::Wildcard(wildcard))),
            _ => None,
        });
        let candidates = named.iter().map(|&(leaf, id)| (leaf, Child::Element(id))).chain(wildcards);
        for way in self.open_moves() {
            cx.spend(1 + (named.len() + model.wildcards.len()) / 4)?;
            if let Some((leaf, child)) = candidates.clone().find(|&(leaf, _)| model.leads_to(&way, leaf)) {
                let depth = model.slots[way.from].depth;
                let count = if way.repeats { self.counts.get(depth).map_or(1, |count| count + 1) } else { 1 };
                self.counts.truncate(depth);
                self.counts.push(count);
                self.counts.resize(model.slots[leaf].depth + 1, 1);
                self.leaf = Some(leaf);
                return Ok(Ok(child));
            }
        }
        Ok(Err(Refusal::Unexpected))
    }

    fn open_moves(&self) -> SmallVec<[Move; 8]> {
        let mut moves = self.model.moves(self.leaf);
        let Some(leaf) = self.leaf else { return moves };
        let unfinished = self.model.path(leaf).find(|&at| self.count(at) < self.model.slots[at].occurs.min);
        moves.retain(|way| match way.repeats {
            true => unfinished <= Some(way.from) && self.count(way.from) < self.model.slots[way.from].occurs.max,
            false => unfinished < Some(way.from),
        });
        moves
    }

    fn count(&self, at: usize) -> u32 {
        self.counts[self.model.slots[at].depth]
    }

    pub(super) fn is_complete(&self) -> bool {
        let model = self.model;
        match self.leaf {
            None => model.slots.is_empty() || !model.is_required(0),
            Some(_) if model.is_all() => model.leaves().all(|leaf| self.counts[leaf] > 0 || !model.is_required(leaf)),
            Some(leaf) => {
                model.path(leaf).all(|at| model.slots[at].can_be_last && self.count(at) >= model.slots[at].occurs.min)
            }
        }
    }

    /// What could come next, as the server lists it.
    pub(super) fn expected(&self, collection: &Collection, cx: &Context) -> String {
        let model = self.model;
        let mut leaves: Vec<_> = if model.is_all() {
            model.leaves().filter(|&leaf| self.counts[leaf] == 0).collect()
        } else {
            let moves = self.open_moves();
            model.leaves().filter(|&leaf| moves.iter().any(|way| model.leads_to(way, leaf))).collect()
        };
        leaves.sort_by_key(|&leaf| !model.is_required(leaf));
        let mut names = Vec::new();
        for leaf in leaves {
            match &model.slots[leaf].term {
                Term::Element(id) => names.push(format!("'{}'", collection[*id].name)),
                Term::Wildcard(any) if !any.negated => {
                    names.extend(any.namespaces.iter().map(|uri| format!("'{{{uri}}}*'")))
                }
                _ => names.push("'*'".to_owned()),
            }
        }
        if names.len() > 1 {
            cx.note(Rule::EXPECTED_ORDER);
        }
        names.join(",")
    }
}
