//! Comparisons and arithmetic.

use std::cmp::Ordering;

use super::{Evaluator, Value};
use crate::rules::Rule;
use crate::sql::{Comparison, Operator, SqlError, Text, collation};
use crate::sqlxml::error::{Error, Result};
use crate::sqlxml::view::NVARCHAR;

impl Evaluator<'_> {
    pub(super) fn compare(self, comparison: Comparison, left: Value, right: Value) -> Result<bool> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let ordering = match (left, right) {
            (Value::Boolean(left), Value::Boolean(right)) => Some(left.cmp(&right)),
            (Value::String(left), Value::String(right)) if is_equality || self.cx.applies(Rule::ORDER_AS_TEXT) => {
                Some(self.order(&left, &right)?)
            }
            (Value::String(left), Value::String(right)) => {
                self.parse(left, NVARCHAR)?.partial_cmp(&self.parse(right, NVARCHAR)?)
            }
            (left, right) => left.number().partial_cmp(&right.number()),
        };
        Ok(match comparison {
            Comparison::Equal => ordering.is_some_and(Ordering::is_eq),
            Comparison::NotEqual => ordering.is_none_or(Ordering::is_ne),
            Comparison::Less => ordering.is_some_and(Ordering::is_lt),
            Comparison::LessOrEqual => ordering.is_some_and(Ordering::is_le),
            Comparison::Greater => ordering.is_some_and(Ordering::is_gt),
            Comparison::GreaterOrEqual => ordering.is_some_and(Ordering::is_ge),
        })
    }

    fn order(self, left: &Text, right: &Text) -> Result<Ordering> {
        self.cx.spend_on_bytes(left.bytes() + right.bytes())?;
        let texts = [left.lossy(), right.lossy()];
        let [unpadded_left, unpadded_right] = texts.each_ref().map(|text| text.trim_end_matches(' '));
        let ordering = match unpadded_left.cmp(unpadded_right) {
            unequal if unequal.is_ne() && self.cx.applies(Rule::COMPARE_BY_COLLATION) => {
                collation::compare(left, right, true, self.cx)?
            }
            by_code_point => by_code_point,
        };
        let by_padding = (texts[0].len() - unpadded_left.len()).cmp(&(texts[1].len() - unpadded_right.len()));
        let padding_decides = ordering.is_eq() && by_padding.is_ne() && !self.cx.applies(Rule::COMPARE_PADDED);
        Ok(if padding_decides { by_padding } else { ordering })
    }

    pub(super) fn arithmetic(self, operator: Operator, left: f64, right: f64) -> Result<f64> {
        let result = match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            _ if right == 0.0 && self.cx.applies(Rule::NO_DIVISION_BY_ZERO) => {
                return Err(Error::raised(Rule::NO_DIVISION_BY_ZERO, SqlError::DivisionByZero));
            }
            Operator::Divide => left / right,
            Operator::Modulo => left % right,
        };
        // An infinity that no overflow made is the business of the rule that let it arise.
        if right != 0.0 && left.is_finite() && right.is_finite() { self.in_range(result) } else { Ok(result) }
    }
}
