//! The checks that let a content model be matched without looking ahead.

use super::Compiler;
use super::node::Node;
use crate::fault::Result;
use crate::limits::recurse;
use crate::rules::Rule;
use crate::schema::content::Model;
use crate::schema::error::DefinitionError;
use crate::schema::model::{Derivation, Element, TypeId};
use crate::schema::particle::{Compositor, Occurs, Particle, Term};

/// About what it costs to lay out one particle.
const STEPS_PER_PARTICLE: usize = 16;

impl Compiler<'_> {
    /// Checks a type's content model, once all types and substitution groups are known.
    pub(super) fn check_content(&self, id: TypeId, ty: Node) -> Result<()> {
        let Some(complex) = self.collection.complex(id) else { return Ok(()) };
        if let Some(particle) = &complex.particle {
            self.charge_for(particle)?;
            let model = complex.model(&self.collection);
            self.check_all_group(model, ty)?;
            self.check_consistency(model, ty)?;
            self.check_determinism(model, ty)?;
        }
        let base = self.collection[id].base;
        match self.collection.complex(base) {
            Some(old) if base != TypeId::ANY && self.collection[id].derivation == Derivation::Restriction => {
                self.check_restriction(complex.particle.as_ref(), old.particle.as_ref(), ty)
            }
            _ => Ok(()),
        }
    }

    fn charge_for(&self, particle: &Particle) -> Result<()> {
        self.cx.spend(STEPS_PER_PARTICLE)?;
        match &particle.term {
            Term::Element(id) => Ok(self.cx.spend(STEPS_PER_PARTICLE * self.collection[*id].substitutes.len())?),
            Term::Wildcard(_) => Ok(()),
            Term::Group(group) => group.members.iter().try_for_each(|member| recurse(|| self.charge_for(member))),
        }
    }

    fn check_all_group(&self, model: &Model, ty: Node) -> Result<()> {
        let is_all = |term: &Term| matches!(term, Term::Group(group) if group.compositor == Compositor::All);
        let is_nested = model.slots.iter().skip(1).any(|slot| is_all(&slot.term));
        if is_nested || model.is_all() && model.slots.iter().any(|slot| slot.occurs.max > 1) {
            return Err(self.refuse(Rule::ALL_GROUP, DefinitionError::MisplacedAll { ty: ty.label() }));
        }
        Ok(())
    }

    fn check_consistency(&self, model: &Model, ty: Node) -> Result<()> {
        let essence = |element: &Element| {
            let preset = element.preset.as_ref().map(|preset| (preset.fixed, preset.value.canonical.clone()));
            (element.ty, element.nillable, preset)
        };
        let clashes = model.named.iter().filter_map(|(name, uses)| {
            let first = essence(&self.collection[uses[0].1]);
            uses.iter().find(|(_, id)| essence(&self.collection[*id]) != first).map(|(at, _)| (at, name))
        });
        match clashes.min_by_key(|(at, _)| **at) {
            None => Ok(()),
            Some((_, name)) => Err(self.refuse(
                Rule::CONSISTENT_ELEMENTS,
                DefinitionError::Inconsistent { ty: ty.label(), name: name.clone() },
            )),
        }
    }

    /// After no leaf may two moves be open that take the same name.
    fn check_determinism(&self, model: &Model, ty: Node) -> Result<()> {
        let rivals = self.rivals(model)?;
        let ambiguous = || Err(self.refuse(Rule::UNIQUE_PARTICLE, DefinitionError::Ambiguous { ty: ty.label() }));
        if model.is_all() {
            return if rivals.is_empty() { Ok(()) } else { ambiguous() };
        }
        let is_counted =
            |at: usize| !matches!(model.slots[at].occurs, Occurs { min: 0 | 1, max: 1 | Occurs::UNBOUNDED });
        // Only within a repeated group can two moves lead to one leaf.
        let is_looped = |leaf: &usize| model.path(*leaf).skip(1).any(|at| model.slots[at].occurs.max > 1);
        let counted: Vec<_> =
            model.leaves().filter(is_looped).filter(|&leaf| model.path(leaf).any(is_counted)).collect();
        if rivals.is_empty() && counted.is_empty() {
            return Ok(());
        }
        let mut miscounts = false;
        for leaf in [None].into_iter().chain(model.leaves().map(Some)) {
            let moves = model.moves(leaf);
            for (position, inner) in moves.iter().enumerate() {
                // A particle with an exact count is either repeated or left, never both.
                let Occurs { min, max } = model.slots[inner.from].occurs;
                let open_together =
                    if inner.repeats && min == max { &moves[position..=position] } else { &moves[position..] };
                for (distance, outer) in open_together.iter().enumerate() {
                    self.cx.spend(1 + (rivals.len() + counted.len()) / 4)?;
                    let both = |a, b| model.leads_to(inner, a) && model.leads_to(outer, b);
                    if rivals.iter().any(|&(a, b)| both(a, b) || both(b, a)) {
                        return ambiguous();
                    }
                    let counts_differ = |target| model.path(target).take_while(|&at| at >= outer.from).any(is_counted);
                    miscounts |=
                        distance > 0 && counted.iter().any(|&target| both(target, target) && counts_differ(target));
                }
            }
        }
        if miscounts {
            return Err(self.refuse(Rule::DETERMINISTIC_COUNTS, DefinitionError::Nondeterministic { ty: ty.label() }));
        }
        Ok(())
    }

    /// The pairs of leaves that can take the same name.
    fn rivals(&self, model: &Model) -> Result<Vec<(usize, usize)>> {
        let wildcards = || {
            model.wildcards.iter().filter_map(|&at| match &model.slots[at].term {
                Term::Wildcard(wildcard) => Some((at, wildcard)),
                _ => None,
            })
        };
        let mut pairs = Vec::new();
        for (name, uses) in &model.named {
            for (position, &(at, _)) in uses.iter().enumerate() {
                self.cx.spend(4 * (position + model.wildcards.len()))?;
                pairs.extend(uses[..position].iter().map(|&(other, _)| (at, other)));
                pairs.extend(wildcards().filter(|(_, any)| any.allows(&name.uri)).map(|(other, _)| (at, other)));
            }
        }
        for (position, (at, wildcard)) in wildcards().enumerate() {
            for (other, earlier) in wildcards().take(position) {
                self.cx.spend(8 * (1 + wildcard.namespaces.len() + earlier.namespaces.len()))?;
                pairs.extend(wildcard.overlaps(earlier).then_some((at, other)));
            }
        }
        Ok(pairs)
    }
}
