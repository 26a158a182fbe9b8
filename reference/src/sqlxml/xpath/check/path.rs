//! Resolves location paths against the mapping.

use smallvec::smallvec;

use super::{Checker, Focus, Operand, invalid};
use crate::rules::Rule;
use crate::sql::Comparison;
use crate::sqlxml::error::Result;
use crate::sqlxml::mapping::{DeclarationId, Kind, Mapping};
use crate::sqlxml::xpath::function::Function;
use crate::sqlxml::xpath::syntax::{self, Axis, Expr, Origin, Test};
use crate::sqlxml::xpath::typed::{Declarations, Path, Start, Step, Term, Type};

impl Checker<'_> {
    pub(super) fn path(&mut self, origin: &Origin, steps: &[syntax::Step], focus: Focus) -> Result<Path> {
        let (start, mut selects): (_, Declarations) = match origin {
            Origin::Root => {
                if focus != [Mapping::ROOT] {
                    self.cx.note(Rule::PATH_ABSOLUTE_INSIDE);
                }
                (Start::Root, smallvec![Mapping::ROOT])
            }
            Origin::Context => (Start::Context, focus.into()),
            Origin::Filter(expr, predicates) => {
                let path = self.nodes(expr, focus, "a predicate or a step")?;
                let (predicates, selects) = (self.predicates(predicates, &path.selects)?, path.selects.clone());
                (Start::Group(vec![path], predicates), selects)
            }
        };
        if selects[..] == [Mapping::ROOT] && steps.iter().all(|step| step.axis == Axis::Itself) {
            self.object(Rule::NO_ROOT_QUERY, "a path must name a top-level element");
            self.plan.roams = true;
        }
        let mut typed = Vec::with_capacity(steps.len());
        for (place, step) in steps.iter().enumerate() {
            selects = self.matches(step, steps.get(place + 1), &selects)?;
            let predicates = self.predicates(&step.predicates, &selects)?;
            typed.push(Step { axis: step.axis, matches: selects.clone(), predicates });
        }
        Ok(Path { start, steps: typed, selects })
    }

    pub(super) fn union(&mut self, left: &Expr, right: &Expr, focus: Focus) -> Result<Path> {
        let left = self.nodes(left, focus, "`|`")?;
        self.object(Rule::NO_UNION, "`|` is not supported");
        let right = self.nodes(right, focus, "`|`")?;
        let selects = ascending(left.selects.iter().chain(&right.selects).copied().collect());
        Ok(Path { start: Start::Group(vec![left, right], Vec::new()), steps: Vec::new(), selects })
    }

    /// The declarations that a step can reach and that pass its node test.
    fn matches(&mut self, step: &syntax::Step, next: Option<&syntax::Step>, focus: Focus) -> Result<Declarations> {
        let (mapping, axis) = (self.mapping, step.axis);
        let mut found = self.along(axis, focus)?;
        let principal = if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element };
        match step.test {
            Test::Name { prefix, local } => {
                let namespace = self.namespace(prefix)?;
                let is_named = |id: DeclarationId| match (prefix, local) {
                    ("", "*") => true,
                    _ => mapping.namespace(id) == namespace && (local == "*" || mapping[id].name == local),
                };
                found.retain(|&mut id| mapping[id].kind == principal && is_named(id));
                if local == "*" {
                    self.object(Rule::NO_WILDCARD, "`*` is not supported");
                    self.plan.roams |= focus.contains(&Mapping::ROOT);
                } else if found.is_empty() {
                    self.undeclared(axis, local, focus);
                } else if axis == Axis::Child && focus == [Mapping::ROOT] {
                    // Not after `//`, where a global element may only lend its type to a nested one.
                    self.name_global_elements(&found)?;
                }
            }
            Test::Kind(kind) => {
                // The view has no text nodes, so only tests that could not tell are modelled.
                let descends = next.is_some_and(|next| matches!(next.axis, Axis::Child | Axis::Attribute));
                let meets_text = match axis {
                    Axis::Parent | Axis::Itself | Axis::Ancestor | Axis::AncestorOrSelf => false,
                    Axis::DescendantOrSelf => !descends || !step.predicates.is_empty(),
                    _ => true,
                };
                if kind != "node" || meets_text {
                    self.not_modelled(format_args!("the step {}::{kind}()", axis.name()));
                }
            }
        }
        Ok(found)
    }

    fn along(&mut self, axis: Axis, focus: Focus) -> Result<Declarations> {
        let mapping = self.mapping;
        let members =
            |kind| focus.iter().flat_map(|&id| mapping.members(id)).filter(move |&id| mapping[id].kind == kind);
        let found: Declarations = match axis {
            Axis::Child => members(Kind::Element).collect(),
            Axis::Attribute => members(Kind::Attribute).collect(),
            Axis::Itself => focus.into(),
            Axis::Parent => focus.iter().filter(|&&id| id != Mapping::ROOT).map(|&id| mapping[id].parent).collect(),
            _ => {
                self.object(Rule::NO_OTHER_AXES, format_args!("the {} axis is not supported", axis.name()));
                if axis == Axis::Namespace {
                    self.not_modelled("the namespace axis");
                }
                self.plan.roams = true;
                (0..mapping.len()).collect()
            }
        };
        self.cx.spend(focus.len() + found.len())?;
        if matches!(axis, Axis::Parent | Axis::Itself) {
            self.cx.note(Rule::PATH_PARENT_AND_SELF);
        }
        if axis == Axis::Parent && found.contains(&Mapping::ROOT) {
            self.object(Rule::NO_PARENT_OF_TOP, "the element where the path starts has no parent");
            self.plan.roams = true;
        }
        Ok(ascending(found))
    }

    fn namespace(&self, prefix: &str) -> Result<ecow::EcoString> {
        match self.query.namespaces.iter().rfind(|(bound, _)| *bound == prefix) {
            _ if prefix.is_empty() => Ok("".into()),
            Some(&(_, uri)) => Ok(uri.into()),
            None => Err(invalid(format_args!("the prefix `{prefix}` is not bound"))),
        }
    }

    fn undeclared(&mut self, axis: Axis, name: &str, focus: Focus) {
        let (mapping, axis) = (self.mapping, axis.name());
        match focus.first() {
            Some(&Mapping::ROOT) => {
                let exists = mapping.members(Mapping::ROOT).any(|id| mapping[id].name == name);
                let hint = if exists { " in that namespace" } else { "" };
                self.object(Rule::NO_UNDECLARED_NAME, format_args!("the schema has no top-level `{name}`{hint}"));
            }
            Some(&id) => {
                let owner = &mapping[id].name;
                self.object(Rule::NO_UNDECLARED_NAME, format_args!("the schema gives `{owner}` no {axis} `{name}`"));
            }
            None => {}
        }
    }

    fn name_global_elements(&mut self, found: &[DeclarationId]) -> Result<()> {
        for &id in found.iter().filter(|&&id| self.mapping[id].parent == Mapping::ROOT) {
            if let Some(flaw) = &self.mapping[id].flaw {
                return Err((**flaw).clone());
            } else if !self.plan.named_elements.contains(&id) {
                self.plan.named_elements.push(id);
            }
        }
        Ok(())
    }

    fn predicates(&mut self, predicates: &[Expr], focus: Focus) -> Result<Vec<Term>> {
        let mut terms = Vec::with_capacity(predicates.len());
        for predicate in predicates {
            self.cx.spend(focus.len())?;
            if let Some(constant) = focus.iter().map(|&id| &self.mapping[id]).find(|it| it.constant) {
                let message = format_args!("`{}` is constant, so takes no predicate", constant.name);
                self.object(Rule::NO_PREDICATE_ON_CONSTANT, message);
            }
            terms.push(self.quantified(|this| match this.operand(predicate, focus)? {
                Operand::Scalar(number, Type::Number) => {
                    this.object(Rule::NO_POSITION, "a predicate cannot be a number");
                    let position = Box::new(Term::Call(Function::Position, Vec::new()));
                    Ok(Term::Compare(Comparison::Equal, Type::Number, position, Box::new(number)))
                }
                operand => Ok(this.convert(operand, Type::Boolean)),
            })?);
        }
        Ok(terms)
    }
}

fn ascending(mut declarations: Declarations) -> Declarations {
    declarations.sort_unstable();
    declarations.dedup();
    declarations
}
