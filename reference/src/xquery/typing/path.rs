//! Paths and predicates.

use super::Checker;
use super::types::{Content, ItemType, NodeType, Occurrence, StaticType};
use crate::atomic::Type;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::Kind;
use crate::xquery::ast::{Axis, AxisStep, Expr, NodeTest, Predicate, Step};
use crate::xquery::error::StaticError;

impl Checker<'_> {
    pub(super) fn path(&mut self, start: &mut Expr, steps: &mut Vec<Step>) -> Result<StaticType> {
        // A shortcut for what most predicates ask: `@name` or `name` of an untyped node.
        if let (Expr::ContextItem, [Step::Axis(step)]) = (&*start, &mut steps[..])
            && let [ItemType::Node(NodeType { content: Content::Untyped, .. })] = self.focus.item.items[..]
            && step.predicates.is_empty()
        {
            self.resolve_node_test(&mut step.test)?;
            return self.step(&self.focus.item, step.axis, &step.test);
        }
        let mut ty = self.check(start)?;
        let mut index = 0;
        while index < steps.len() {
            self.refuse_constructed(&ty, "'/'")?;
            self.require_nodes(&ty, "/")?;
            self.refuse_empty(&ty, "/")?;
            match &mut steps[index..] {
                [Step::Axis(first), Step::Axis(child), ..] if first.is_double_slash() && child.axis == Axis::Child => {
                    ty = self.axis_step(&ty, Axis::Descendant, child)?.times(Occurrence::ANY);
                    // Unless positions count, the pair is one walk down the tree.
                    if child.is_positional() {
                        index += 1;
                    } else {
                        child.axis = Axis::Descendant;
                        self.cx.spend(steps.len() / 16)?;
                        steps.remove(index);
                    }
                }
                [Step::Axis(first), Step::Axis(next), ..]
                    if first.is_double_slash()
                        && matches!(next.axis, Axis::Itself | Axis::Parent | Axis::DescendantOrSelf) =>
                {
                    self.refuse_descent(&ty, |found| StaticError::AxisBelowSimpleType { found })?;
                    ty = self.axis_step(&ty, first.axis, first)?;
                }
                [Step::Axis(step), ..] => ty = self.axis_step(&ty, step.axis, step)?,
                [Step::General(expr), ..] => {
                    let is_in_predicate = self.focus.is_in_predicate;
                    ty = self.with_focus(&ty, is_in_predicate, |checker| checker.check(expr))?.0.times(ty.occurrence);
                }
                [] => break,
            }
            index += 1;
        }
        Ok(ty)
    }

    fn axis_step(&mut self, input: &StaticType, axis: Axis, step: &mut AxisStep) -> Result<StaticType> {
        self.resolve_node_test(&mut step.test)?;
        let mut reached = self.step(input, axis, &step.test)?;
        self.predicates(&mut reached, &mut step.predicates)?;
        reached.occurrence = reached.occurrence.times(input.occurrence);
        Ok(reached)
    }

    pub(super) fn resolve_node_test(&self, test: &mut NodeTest) -> Result<()> {
        if let Some(prefix) = &mut test.name.namespace
            && (!prefix.is_empty() || test.kind == Some(Kind::Element) && self.namespaces.depth() > 0)
        {
            *prefix = self.uri(prefix)?;
        }
        Ok(())
    }

    pub(super) fn filter(&mut self, base: &mut Expr, predicates: &mut [Predicate]) -> Result<StaticType> {
        let mut ty = self.check(base)?;
        self.refuse_constructed(&ty, "'[]'")?;
        self.refuse_empty(&ty, "[]")?;
        self.predicates(&mut ty, predicates)?;
        Ok(ty)
    }

    fn predicates(&mut self, filtered: &mut StaticType, predicates: &mut [Predicate]) -> Result<()> {
        for predicate in predicates {
            let (ty, is_counted) =
                self.with_focus(filtered, true, |checker| checker.check(&mut predicate.condition))?;
            self.require_predicate(&ty)?;
            predicate.may_be_number = ty.atomics().any(|ty| ty.is_numeric() || ty == Type::AnyAtomic);
            predicate.is_positional = predicate.may_be_number || is_counted;
            filtered.occurrence.may_be_none = true;
            if predicate.literal_position().is_some() || predicate.is_last() {
                self.cx.note(Rule::PREDICATE_NARROWS);
                filtered.occurrence.may_be_many = false;
            }
        }
        Ok(())
    }

    fn require_predicate(&self, ty: &StaticType) -> Result<()> {
        let is_refused = if !ty.has_atomics() || ty.is_one(|ty| ty == Type::Boolean) || ty.is_one(Type::is_integer) {
            false
        } else if ty.is_one(|ty| ty.primitive() == Type::Decimal) {
            !self.cx.applies(Rule::DECIMAL_PREDICATE)
        } else if ty.is_one(Type::is_numeric) {
            self.cx.applies(Rule::NO_DOUBLE_PREDICATE)
        } else {
            self.cx.applies(Rule::NO_ATOMIC_PREDICATE)
        };
        if is_refused { Err(self.report.error(StaticError::PredicateType { found: self.show(ty) })) } else { Ok(()) }
    }
}
