//! Functions on truth, the focus and whole sequences.

use std::cmp::Ordering;

use ecow::EcoString;
use foldhash::fast::FixedState;
use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::atomic::{Atomic, Type, Value, compare};
use crate::fault::Result;
use crate::rules::Rule;
use crate::xquery::eval::{Call, Item, Sequence};

pub(super) fn always(_: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::boolean(true)))
}

pub(super) fn never(_: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::boolean(false)))
}

pub(super) fn not(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::boolean(!call.truth(0)?)))
}

pub(super) fn position(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::integer(call.focus.position as i64)))
}

pub(super) fn last(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::integer(call.focus.size as i64)))
}

pub(super) fn empty(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::boolean(call.count(0)? == 0)))
}

pub(super) fn count(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::integer(call.count(0)? as i64)))
}

pub(super) fn data(call: &mut Call, out: &mut Sequence) -> Result<()> {
    let values = call.values(0)?;
    call.give(out, values.into_iter().map(Item::Atomic))
}

pub(super) fn distinct_values(call: &mut Call, out: &mut Sequence) -> Result<()> {
    let cx = call.cx;
    cx.note(Rule::DISTINCT_VALUES);
    let mut seen: HashMap<Likeness, SmallVec<[usize; 1]>, FixedState> = HashMap::default();
    let mut kept: Vec<Atomic> = Vec::new();
    for mut value in call.values(0)? {
        let alike = seen.entry(Likeness::of(&value)).or_default();
        cx.spend(alike.len() + value.as_str().map_or(0, str::len) / 16)?;
        let is_equal = |other: &Atomic| {
            compare(other, &value, cx) == Ok(Some(Ordering::Equal)) || other.is_nan() && value.is_nan()
        };
        if !alike.iter().any(|&index| is_equal(&kept[index])) {
            if value.ty == Type::Untyped && cx.applies(Rule::DISTINCT_UNTYPED) {
                value.ty = Type::String;
            }
            alike.push(kept.len());
            kept.push(value);
        }
    }
    call.give(out, kept.into_iter().map(Item::Atomic))
}

/// Something that equal values have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness {
    Text(EcoString),
    /// The bits of a float, since any number may be promoted to one.
    Number(u32),
    Other(Type),
}

impl Likeness {
    fn of(value: &Atomic) -> Self {
        match (&value.value, value.to_f64()) {
            (Value::Text(text), _) => Self::Text(text.clone()),
            (_, Some(number)) if number.is_nan() => Self::Other(Type::Double),
            (_, Some(number)) => Self::Number((number.abs() as f32).to_bits()),
            _ => Self::Other(value.ty),
        }
    }
}
