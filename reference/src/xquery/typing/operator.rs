//! Logic, comparisons and arithmetic.

use super::Checker;
use super::operand::{as_numbers, choice};
use super::types::StaticType;
use crate::atomic::{Operator, Type};
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::xquery::ast::{BinaryOperator, Expr, Relation};
use crate::xquery::error::StaticError;

impl Checker<'_> {
    pub(super) fn unary(&mut self, negate: bool, operand: &mut Expr) -> Result<StaticType> {
        let ty = self.number(operand, if negate { "-" } else { "+" })?;
        Ok(choice(as_numbers(&ty, Type::Double), ty.occurrence.at_most_one()))
    }

    pub(super) fn binary(&mut self, operator: BinaryOperator, [left, right]: &mut [Expr; 2]) -> Result<StaticType> {
        match operator {
            BinaryOperator::Or | BinaryOperator::And => {
                self.condition(left)?;
                self.condition(right)?;
                Ok(StaticType::boolean())
            }
            BinaryOperator::General(relation) => {
                let (left, right) = (self.atomized(left)?, self.atomized(right)?);
                self.require_comparable(operator, relation, &left, &right)?;
                Ok(StaticType::boolean())
            }
            BinaryOperator::Value(relation) => {
                let (left, right) = (self.atomized(left)?, self.atomized(right)?);
                self.require_single(&left, operator)?;
                self.require_single(&right, operator)?;
                self.require_comparable(operator, relation, &left, &right)?;
                Ok(StaticType::boolean().times(left.occurrence.times(right.occurrence).at_most_one()))
            }
            BinaryOperator::Node(_) => self.node_comparison(operator, left, right),
            BinaryOperator::Arithmetic(arithmetic) => {
                let (left, right) = (self.number(left, operator.spelling())?, self.number(right, operator.spelling())?);
                if arithmetic == Operator::Subtract && left.atomics().any(Type::is_moment) && self.cx.is_standard() {
                    return Err(Fault::unsupported(
                        "the difference of dates, which is outside SQL Server's subset of XQuery",
                    ));
                }
                let results = as_numbers(&left, self.untyped_beside(&right)).flat_map(|a| {
                    as_numbers(&right, self.untyped_beside(&left)).map(move |b| result_type(arithmetic, a, b))
                });
                Ok(choice(results, left.occurrence.times(right.occurrence).at_most_one()))
            }
        }
    }

    /// An operand of arithmetic.
    fn number(&mut self, operand: &mut Expr, operator: &str) -> Result<StaticType> {
        let ty = self.atomized(operand)?;
        self.require_single(&ty, operator)?;
        self.require_numbers(&ty, operator)?;
        self.refuse_empty(&ty, operator)?;
        Ok(ty)
    }

    /// What an untyped operand of arithmetic becomes, given the other operand.
    fn untyped_beside(&self, other: &StaticType) -> Type {
        let other = other.atomics().find(|ty| ty.is_numeric() && !self.cx.is_on(Rule::ARITHMETIC_UNTYPED));
        other.map_or(Type::Double, Type::primitive)
    }

    fn node_comparison(&mut self, operator: BinaryOperator, left: &mut Expr, right: &mut Expr) -> Result<StaticType> {
        let (left, right) = (self.check(left)?, self.check(right)?);
        for operand in [&left, &right] {
            self.refuse_constructed(operand, format_args!("'{operator}'"))?;
            self.require_single(operand, operator)?;
            if operand.has_atomics() && self.cx.applies(Rule::OPERAND_TYPES)
                || operand.is_empty() && self.cx.applies(Rule::STATICALLY_EMPTY)
            {
                return Err(self.incomparable(operator, &left, &right));
            }
        }
        Ok(StaticType::boolean().times(left.occurrence.times(right.occurrence).at_most_one()))
    }

    fn require_comparable(
        &self,
        operator: BinaryOperator,
        relation: Relation,
        left: &StaticType,
        right: &StaticType,
    ) -> Result<()> {
        self.cx.spend(left.items.len() * right.items.len())?;
        let fits = left.atomics().all(|a| right.atomics().all(|b| are_comparable(relation, a, b)));
        if !fits && self.cx.applies(Rule::COMPARABLE_TYPES) {
            return Err(self.incomparable(operator, left, right));
        }
        Ok(())
    }

    fn incomparable(&self, operator: BinaryOperator, left: &StaticType, right: &StaticType) -> Fault {
        let (operator, left, right) = (operator.spelling(), self.show(left), self.show(right));
        self.report.error(StaticError::Incomparable { operator, left, right })
    }
}

fn are_comparable(relation: Relation, a: Type, b: Type) -> bool {
    let common = match (a.primitive(), b.primitive()) {
        (a, b) if a == b || a.is_numeric() && b.is_numeric() => a,
        (Type::Untyped, other) | (other, Type::Untyped) if other != Type::QName => other,
        _ => Type::AnyAtomic,
    };
    common != Type::AnyAtomic && (common.is_ordered() || !relation.needs_order())
}

fn result_type(operator: Operator, a: Type, b: Type) -> Type {
    match a.promoted(b) {
        _ if !a.is_numeric() || !b.is_numeric() => Type::AnyAtomic,
        Type::Integer if operator == Operator::Divide => Type::Decimal,
        promoted => promoted,
    }
}
