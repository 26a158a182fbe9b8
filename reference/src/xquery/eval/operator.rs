//! Logic, comparisons and arithmetic.

use std::cmp::Ordering;

use super::{Evaluator, Focus, at_most_one, calculated, convert_untyped, recover};
use crate::atomic::{Atomic, Operator, Type, calculate, compare};
use crate::fault::Result;
use crate::rules::Rule;
use crate::xquery::ast::{BinaryOperator, Expr, Relation};
use crate::xquery::error::type_error;

impl Evaluator<'_> {
    pub(super) fn unary(&mut self, negate: bool, operand: &Expr, focus: Focus) -> Result<Option<Atomic>> {
        let Some(value) = self.scalar(operand, focus)? else { return Ok(None) };
        match convert_untyped(value, Type::Double, self.cx)? {
            Some(number) if negate => recover(number.negate(), self.cx),
            Some(other) if !other.ty.is_numeric() => Err(type_error("a number")),
            number => Ok(number),
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        operands: &[Expr; 2],
        focus: Focus,
    ) -> Result<Option<Atomic>> {
        let truth = match operator {
            BinaryOperator::Or | BinaryOperator::And => Some(self.connect(operator, operands, focus)?),
            BinaryOperator::General(relation) => Some(self.general_comparison(relation, operands, focus)?),
            BinaryOperator::Value(relation) => self.value_comparison(relation, operands, focus)?,
            BinaryOperator::Node(order) => self.node_comparison(order, operands, focus)?,
            BinaryOperator::Arithmetic(operator) => return self.arithmetic(operator, operands, focus),
        };
        Ok(truth.map(Atomic::boolean))
    }

    /// `and` or `or`.
    pub(super) fn connect(
        &mut self,
        operator: BinaryOperator,
        [left, right]: &[Expr; 2],
        focus: Focus,
    ) -> Result<bool> {
        let decisive = matches!(operator, BinaryOperator::Or);
        if self.truth(left, focus)? == decisive { Ok(decisive) } else { self.truth(right, focus) }
    }

    fn both(&mut self, [left, right]: &[Expr; 2], focus: Focus) -> Result<Option<(Atomic, Atomic)>> {
        Ok(self.scalar(left, focus)?.zip(self.scalar(right, focus)?))
    }

    fn arithmetic(&mut self, operator: Operator, operands: &[Expr; 2], focus: Focus) -> Result<Option<Atomic>> {
        self.cx.note(Rule::ARITHMETIC);
        let Some((left, right)) = self.both(operands, focus)? else { return Ok(None) };
        let (left_type, right_type) = (left.ty, right.ty);
        let Some((left, right)) = self.number_beside(left, right_type)?.zip(self.number_beside(right, left_type)?)
        else {
            return Ok(None);
        };
        Ok(recover(calculate(operator, &left, &right, self.cx), self.cx)?.map(|result| calculated(result, self.cx)))
    }

    fn number_beside(&self, value: Atomic, other: Type) -> Result<Option<Atomic>> {
        let takes_other = value.ty == Type::Untyped && other.is_numeric() && !self.cx.applies(Rule::ARITHMETIC_UNTYPED);
        convert_untyped(value, if takes_other { other.primitive() } else { Type::Double }, self.cx)
    }

    pub(super) fn general_comparison(
        &mut self,
        relation: Relation,
        [left, right]: &[Expr; 2],
        focus: Focus,
    ) -> Result<bool> {
        self.cx.note(Rule::GENERAL_COMPARISON);
        // A shortcut for one value against a literal, which needs no sequences.
        if let Expr::Literal(literal) = right {
            self.cx.spend(1)?;
            if left.is_scalar() {
                let Some(value) = &self.scalar(left, focus)? else { return Ok(false) };
                return Ok(self.relate(relation, value, literal)? == Some(true));
            } else if literal.ty.is_numeric()
                && let Some(node) = self.sole_untyped_node(left, focus)
            {
                let text = self.trees.document(node).string_value(node.id);
                let Some(number) = &self.read_beside(text, literal)? else { return Ok(false) };
                return Ok(self.relate(relation, number, literal)? == Some(true));
            }
        }
        let left = self.values(left, focus)?;
        let right = match right {
            Expr::Literal(value) => std::slice::from_ref(value),
            _ => &self.values(right, focus)?[..],
        };
        for a in &left {
            self.cx.spend(right.len())?;
            for b in right {
                if self.relate(relation, a, b)? == Some(true) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn value_comparison(&mut self, relation: Relation, operands: &[Expr; 2], focus: Focus) -> Result<Option<bool>> {
        let Some((left, right)) = self.both(operands, focus)? else {
            return Ok((!self.cx.applies(Rule::VALUE_COMPARISON_EMPTY)).then_some(false));
        };
        let converts =
            left.as_str().is_some() != right.as_str().is_some() && [left.ty, right.ty].contains(&Type::Untyped);
        if converts && !self.cx.applies(Rule::VALUE_COMPARISON_UNTYPED) {
            return Err(type_error("a string to compare an untyped value with"));
        }
        self.relate(relation, &left, &right)
    }

    /// `None` if an untyped value is not one of the other value's type.
    #[inline]
    fn relate(&self, relation: Relation, left: &Atomic, right: &Atomic) -> Result<Option<bool>> {
        let cx = self.cx;
        let holds = |a: &Atomic, b: &Atomic| {
            if relation.needs_order() && !a.ty.is_ordered() {
                return Err(type_error("values that have an order"));
            }
            Ok(recover(compare(a, b, cx), cx)?.map(|order| relation.holds(order)))
        };
        match (left.as_str(), right.as_str()) {
            (Some(text), None) if left.ty == Type::Untyped => {
                self.read_beside(text, right)?.map_or(Ok(None), |left| holds(&left, right))
            }
            (None, Some(text)) if right.ty == Type::Untyped => {
                self.read_beside(text, left)?.map_or(Ok(None), |right| holds(left, &right))
            }
            (Some(a), Some(b)) => {
                cx.spend(a.len().min(b.len()) / 16)?;
                holds(left, right)
            }
            _ => holds(left, right),
        }
    }

    /// Untyped text as a value that can be compared with another.
    #[inline]
    fn read_beside(&self, text: &str, other: &Atomic) -> Result<Option<Atomic>> {
        self.cx.note(Rule::COMPARE_UNTYPED);
        self.cx.spend(text.len() / 16)?;
        let ty = if other.ty.is_numeric() { Type::Double } else { other.ty.primitive() };
        recover(Atomic::parse(text, ty, self.cx), self.cx)
    }

    fn node_comparison(&mut self, order: Ordering, [left, right]: &[Expr; 2], focus: Focus) -> Result<Option<bool>> {
        self.cx.note(Rule::NODE_COMPARISON);
        let (left, right) = (at_most_one(self.nodes(left, focus)?)?, at_most_one(self.nodes(right, focus)?)?);
        Ok(left.zip(right).map(|(left, right)| left.cmp(&right) == order))
    }
}
