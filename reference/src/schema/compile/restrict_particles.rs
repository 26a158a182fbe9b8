//! Whether one content model restricts another, by the cases of XML Schema 1.0, section 3.9.6.

use super::Compiler;
use super::node::Node;
use crate::fault::Result;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::schema::error::DefinitionError::{self, *};
use crate::schema::model::{Derivation, Derivations, Element, TypeId};
use crate::schema::particle::{Compositor, Group, Occurs, Particle, Term, Wildcard};

/// What is wrong, if anything. It becomes an error once it has the type's name.
type Flaw = Option<fn(String) -> DefinitionError>;

impl Compiler<'_> {
    pub(super) fn check_restriction(&self, own: Option<&Particle>, base: Option<&Particle>, ty: Node) -> Result<()> {
        let flaw: Flaw = match (own, base) {
            (Some(own), Some(base)) => self.flaw(&self.simplified(own)?, &self.simplified(base)?)?,
            (None, base) if base.is_none_or(is_emptiable) => None,
            _ => Some(|ty| EmptyMismatch { ty }),
        };
        flaw.map_or(Ok(()), |flaw| Err(self.refuse(Rule::RESTRICTION, flaw(ty.label()))))
    }

    /// Without groups that change nothing, and with each substitution group as a choice.
    fn simplified(&self, particle: &Particle) -> Result<Particle, Limit> {
        self.cx.spend(8)?;
        let (compositor, mut members) = match &particle.term {
            Term::Element(id) if !self.collection[*id].substitutes.is_empty() => {
                self.cx.spend(8 * self.collection[*id].substitutes.len())?;
                let each =
                    self.collection.stand_ins(*id).map(|id| Particle { term: Term::Element(id), occurs: Occurs::ONCE });
                (Compositor::Choice, each.collect())
            }
            Term::Group(group) => {
                let mut members = Vec::new();
                for member in &group.members {
                    let member = recurse(|| self.simplified(member))?;
                    match member.group() {
                        Some(inner) if inner.members.is_empty() => {}
                        Some(inner) if inner.compositor == group.compositor && member.occurs == Occurs::ONCE => {
                            members.extend(inner.members.iter().cloned());
                        }
                        _ => members.push(member),
                    }
                }
                (group.compositor, members)
            }
            _ => return Ok(particle.clone()),
        };
        if members.len() == 1 && particle.occurs == Occurs::ONCE {
            return Ok(members.remove(0));
        }
        Ok(Particle { term: Term::group(compositor, members)?, occurs: particle.occurs })
    }

    fn flaw(&self, own: &Particle, base: &Particle) -> Result<Flaw, Limit> {
        self.cx.spend(8 + base.group().map_or(0, |group| group.size))?;
        let flaw: Flaw = match (&own.term, &base.term) {
            (Term::Group(_), Term::Wildcard(_)) if !own.total().is_within(base.occurs) => {
                Some(|ty| WiderThanWildcard { ty })
            }
            (Term::Group(_), Term::Wildcard(wildcard)) => self.wildcard_flaw(own, wildcard)?,
            (Term::Group(group), Term::Group(old)) => {
                recurse(|| self.group_flaw(group.compositor, &group.members, own.occurs, old, base.occurs))?
            }
            (Term::Element(_), Term::Group(old)) => {
                recurse(|| self.group_flaw(old.compositor, std::slice::from_ref(own), Occurs::ONCE, old, base.occurs))?
            }
            (Term::Wildcard(_), Term::Group(old)) => Some(not_for(old.compositor)),
            (Term::Group(_) | Term::Wildcard(_), Term::Element(_)) => Some(|ty| OtherElement { ty }),
            (Term::Element(id), Term::Element(old)) => self.element_flaw(&self.collection[*id], &self.collection[*old]),
            (_, Term::Wildcard(wildcard)) => self.wildcard_flaw(own, wildcard)?,
        };
        let is_leaf = own.group().is_none() && base.group().is_none();
        Ok(if flaw.is_none() && is_leaf && !own.occurs.is_within(base.occurs) {
            Some(|ty| WiderOccurs { ty })
        } else {
            flaw
        })
    }

    fn element_flaw(&self, own: &Element, base: &Element) -> Flaw {
        let extension = Derivations::default().with(Derivation::Extension);
        let narrows = base.ty == TypeId::ANY || self.collection.derives_freely(own.ty, base.ty, extension);
        Some(if own.name != base.name || !narrows {
            |ty| OtherElement { ty }
        } else if own.nillable && !base.nillable {
            |ty| NewlyNillable { ty }
        } else if !self.keeps_fixed(own.preset.as_ref(), base.preset.as_ref()) {
            |ty| ElementUnfixed { ty }
        } else if own.block.union(base.block) != own.block {
            |ty| WeakerBlock { ty }
        } else {
            return None;
        })
    }

    /// Whether a wildcard takes all the names in a particle.
    fn wildcard_flaw(&self, own: &Particle, base: &Wildcard) -> Result<Flaw, Limit> {
        self.cx.spend(8 + base.namespaces.len())?;
        Ok(match &own.term {
            Term::Element(id) if !base.allows(&self.collection[*id].name.uri) => Some(|ty| OutsideWildcard { ty }),
            Term::Wildcard(wildcard) if !wildcard.restricts(base) => Some(|ty| WiderWildcard { ty }),
            Term::Group(group) => {
                let mut flaws = group.members.iter().map(|member| recurse(|| self.wildcard_flaw(member, base)));
                flaws.find_map(Result::transpose).transpose()?
            }
            _ => None,
        })
    }

    fn group_flaw(
        &self,
        compositor: Compositor,
        members: &[Particle],
        occurs: Occurs,
        base: &Group,
        base_occurs: Occurs,
    ) -> Result<Flaw, Limit> {
        let in_order = compositor == base.compositor;
        if !in_order && compositor != Compositor::Sequence {
            return Ok(Some(not_for(base.compositor)));
        }
        let is_choice = base.compositor == Compositor::Choice;
        // Each member of a sequence uses up one repetition of a choice.
        let turns = if is_choice && !in_order { members.len() as u32 } else { 1 };
        if !occurs.times(Occurs { min: turns, max: turns }).is_within(base_occurs) {
            return Ok(Some(|ty| WiderOccurs { ty }));
        }
        let mut used = vec![false; base.members.len()];
        let mut start = 0;
        'members: for member in members {
            let mut first_flaw = None;
            for (position, old) in base.members.iter().enumerate().skip(start) {
                let Some(flaw) = self.flaw(member, old)? else {
                    used[position] = true;
                    start = if in_order { position + 1 } else { 0 };
                    continue 'members;
                };
                if self.are_namesakes(member, old) {
                    first_flaw.get_or_insert(flaw);
                }
                if in_order && !is_choice && !is_emptiable(old) {
                    break;
                }
            }
            return Ok(first_flaw.or(Some(|ty| GroupMismatch { ty })));
        }
        let drops_required = !is_choice && base.members.iter().zip(used).any(|(old, used)| !used && !is_emptiable(old));
        Ok(if drops_required { Some(|ty| GroupMismatch { ty }) } else { None })
    }

    fn are_namesakes(&self, left: &Particle, right: &Particle) -> bool {
        matches!((&left.term, &right.term), (Term::Element(a), Term::Element(b)) if self.collection[*a].name == self.collection[*b].name)
    }
}

fn is_emptiable(particle: &Particle) -> bool {
    particle.total().min == 0
}

fn not_for(base: Compositor) -> fn(String) -> DefinitionError {
    match base {
        Compositor::All => |ty| NotForAll { ty },
        Compositor::Choice => |ty| NotForChoice { ty },
        Compositor::Sequence => |ty| NotForSequence { ty },
    }
}
