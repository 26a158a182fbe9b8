//! `sum`, `avg`, `min` and `max`.

use std::cmp::Ordering;

use crate::atomic::{Atomic, Operator, Type, ValueError, calculate, compare, mean};
use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xquery::error::{QueryError, type_error};
use crate::xquery::eval::{Call, Values, calculated, common_type, convert_untyped, recover};

pub(super) fn sum(call: &mut Call) -> Result<Option<Atomic>> {
    let cx = call.cx;
    let values = operands(call)?;
    if values.is_empty()
        && call.result.is_numeric()
        && !call.result.is_integer()
        && cx.applies(Rule::EMPTY_SUM_IS_TYPED)
    {
        return recover(Atomic::integer(0).cast(call.result, cx), cx);
    }
    Ok(total(&values, cx)?.map(|total| calculated(total, cx)))
}

pub(super) fn avg(call: &mut Call) -> Result<Option<Atomic>> {
    let values = operands(call)?;
    match total(&values, call.cx)? {
        Some(total) if !values.is_empty() => recover(mean(&total, values.len(), call.cx), call.cx),
        _ => Ok(None),
    }
}

pub(super) fn min(call: &mut Call) -> Result<Option<Atomic>> {
    extreme(call, Ordering::Less)
}

pub(super) fn max(call: &mut Call) -> Result<Option<Atomic>> {
    extreme(call, Ordering::Greater)
}

/// The argument's values, with untyped ones read as doubles.
fn operands(call: &mut Call) -> Result<Values> {
    let cx = call.cx;
    let values = call.values(0)?;
    if values.iter().any(|value| value.ty == Type::Untyped) {
        cx.note(Rule::AGGREGATE_UNTYPED);
    }
    values.into_iter().filter_map(|value| convert_untyped(value, Type::Double, cx).transpose()).collect()
}

fn total(values: &[Atomic], cx: &Context) -> Result<Option<Atomic>> {
    if !values.iter().all(|value| value.ty.is_numeric()) {
        return Err(type_error("numbers"));
    }
    let Some((first, others)) = values.split_first() else { return Ok(Some(Atomic::integer(0))) };
    let total = others.iter().try_fold(first.clone(), |total, value| calculate(Operator::Add, &total, value, cx));
    let error = match &total {
        Ok(total) if total.is_infinite() && !values.iter().any(Atomic::is_infinite) => {
            Some(QueryError::Overflow { to: if total.ty == Type::Float { "real" } else { "float" } })
        }
        Err(ValueError::OutOfRange) => Some(QueryError::Overflow { to: "numeric" }),
        Err(ValueError::NotANumber) => Some(QueryError::Domain),
        _ => None,
    };
    match error {
        Some(error) if cx.applies(Rule::SUM_ERRORS) => Err(error.into()),
        _ => recover(total, cx),
    }
}

fn extreme(call: &mut Call, wanted: Ordering) -> Result<Option<Atomic>> {
    let cx = call.cx;
    let values = operands(call)?;
    let common = common_type(values.iter())?;
    let has_string = values.iter().any(|value| value.ty.primitive() == Type::String);
    let better = |best: Atomic, next: Atomic| {
        if next.is_nan() || compare(&next, &best, cx) == Ok(Some(wanted)) { next } else { best }
    };
    match (values.into_iter().reduce(better), common) {
        (Some(best), Some(floating @ (Type::Float | Type::Double))) if best.ty != floating => {
            recover(best.cast(floating, cx), cx)
        }
        (Some(best), _) if best.ty == Type::AnyUri && has_string => recover(best.cast(Type::String, cx), cx),
        (best, _) => Ok(best.map(|best| calculated(best, cx))),
    }
}
