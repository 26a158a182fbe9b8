//! Equality and order of values.

use std::cmp::Ordering;

use super::arithmetic::Operands;
use super::{Atomic, Result, Value};
use crate::context::Context;
use crate::rules::Rule;

/// XQuery's order. There is none for NaN, nor for unequal values of a type that `lt` does not take.
#[inline]
pub(crate) fn compare(left: &Atomic, right: &Atomic, cx: &Context) -> Result<Option<Ordering>> {
    Ok(facet_order(left, right, cx)?.filter(|order| order.is_eq() || left.ty.is_ordered()))
}

/// XML Schema's order, which also covers durations and the parts of dates.
#[inline]
pub(crate) fn facet_order(left: &Atomic, right: &Atomic, cx: &Context) -> Result<Option<Ordering>> {
    let equal_if = |same: bool| same.then_some(Ordering::Equal);
    Ok(match (&left.value, &right.value) {
        (Value::Text(a), Value::Text(b)) => {
            cx.note(Rule::CODE_POINT_ORDER);
            Some(a.as_str().cmp(b))
        }
        (Value::Boolean(a), Value::Boolean(b)) => Some(a.cmp(b)),
        (Value::Duration(a), Value::Duration(b)) => a.order(b).filter(|order| order.is_ne() || a == b),
        (Value::Moment(a), Value::Moment(b)) if left.ty == right.ty => Some(a.compare(b, cx)),
        (Value::Binary(a), Value::Binary(b)) if left.ty == right.ty => equal_if(a == b),
        (Value::QName(a), Value::QName(b)) => equal_if(a.is(&b.uri, &b.local)),
        _ => match Operands::promote(left, right, cx)? {
            Operands::Exact(a, b) => Some(a.cmp(b)),
            Operands::Float(a, b) => a.partial_cmp(&b),
            Operands::Double(a, b) => a.partial_cmp(&b),
        },
    })
}
