//! Functions on one number.

use crate::atomic::{Atomic, Type, ValueError};
use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xquery::eval::{Call, calculated, convert_untyped, recover};

pub(super) fn ceiling(call: &mut Call) -> Result<Option<Atomic>> {
    to_whole(call, Atomic::ceiling)
}

pub(super) fn floor(call: &mut Call) -> Result<Option<Atomic>> {
    to_whole(call, Atomic::floor)
}

pub(super) fn round(call: &mut Call) -> Result<Option<Atomic>> {
    to_whole(call, Atomic::round)
}

fn to_whole(call: &mut Call, whole: fn(&Atomic, &Context) -> Result<Atomic, ValueError>) -> Result<Option<Atomic>> {
    let cx = call.cx;
    let Some(value) = call.value(0)? else { return Ok(None) };
    let Some(number) = convert_untyped(value, Type::Double, cx)? else { return Ok(None) };
    Ok(recover(whole(&number, cx), cx)?.map(|whole| calculated(whole, cx)))
}

pub(super) fn number(call: &mut Call) -> Result<Option<Atomic>> {
    let number = call.value(0)?.and_then(|value| value.cast(Type::Double, call.cx).ok());
    Ok(number.or_else(|| (!call.cx.applies(Rule::NUMBER_IS_EMPTY)).then(|| Atomic::double(f64::NAN))))
}
