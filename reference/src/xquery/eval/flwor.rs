//! FLWOR and quantified expressions.

use std::cmp::Ordering;

use smallvec::smallvec;

use super::{Evaluator, Focus, STEPS_PER_ITEM, Sequence};
use crate::atomic::{Atomic, Type, compare};
use crate::fault::Result;
use crate::limits::recurse;
use crate::rules::Rule;
use crate::xquery::ast::{Binding, Flwor, Quantified, SortKey};
use crate::xquery::error::type_error;

/// One iteration that waits to be sorted.
struct Tuple {
    keys: Vec<Option<Atomic>>,
    variables: Vec<Sequence>,
}

impl Evaluator<'_> {
    pub(super) fn quantified(&mut self, quantified: &Quantified, focus: Focus) -> Result<bool> {
        self.cx.note(Rule::QUANTIFIERS);
        let Quantified { every, bindings, test } = quantified;
        let saw_all = self.iterate(bindings, focus, &mut |evaluator| Ok(evaluator.truth(test, focus)? == *every))?;
        Ok(saw_all == *every)
    }

    /// Calls `each` for the iterations that pass `where`, in their order, with their variables bound.
    pub(super) fn flwor(
        &mut self,
        flwor: &Flwor,
        focus: Focus,
        each: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.cx.note(Rule::FLWOR);
        let (outer, mut tuples) = (self.variables.len(), Vec::new());
        self.iterate(&flwor.bindings, focus, &mut |evaluator| {
            if flwor.condition.as_ref().map_or(Ok(true), |condition| evaluator.truth(condition, focus))? {
                if flwor.order.is_empty() {
                    each(evaluator)?;
                } else {
                    tuples.push(evaluator.tuple(&flwor.order, outer, focus)?);
                }
            }
            Ok(true)
        })?;
        self.sort(&mut tuples, &flwor.order)?;
        for tuple in tuples {
            self.variables.extend(tuple.variables);
            each(self)?;
            self.variables.truncate(outer);
        }
        Ok(())
    }

    /// Calls `each` for every combination of bindings until it says false, and tells whether it never did.
    fn iterate(
        &mut self,
        bindings: &[Binding],
        focus: Focus,
        each: &mut dyn FnMut(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        let Some((binding, inner)) = bindings.split_first() else { return each(self) };
        let items = self.sequence(&binding.value, focus)?;
        let mut bind = |value: Sequence| {
            if binding.declared.as_ref().is_some_and(|declared| !self.is_instance(&value, declared)) {
                return Err(type_error("a value of the variable's type"));
            }
            self.variables.push(value);
            let goes_on = recurse(|| self.iterate(inner, focus, each));
            self.variables.pop();
            goes_on
        };
        if !binding.iterates {
            return bind(items);
        }
        for item in items {
            if !bind(smallvec![item])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn tuple(&mut self, order: &[SortKey], outer: usize, focus: Focus) -> Result<Tuple> {
        let keys = order.iter().map(|sort| self.scalar(&sort.key, focus)).collect::<Result<_>>()?;
        let variables = &self.variables[outer..];
        self.cx
            .spend(STEPS_PER_ITEM * (2 + order.len() + variables.iter().map(|value| 1 + value.len()).sum::<usize>()))?;
        Ok(Tuple { keys, variables: variables.to_vec() })
    }

    fn sort(&self, tuples: &mut [Tuple], order: &[SortKey]) -> Result<()> {
        if tuples.len() < 2 {
            return Ok(());
        }
        self.cx.note(Rule::ORDER_BY);
        for column in 0..order.len() {
            self.unify(tuples, column)?;
        }
        tuples.sort_by(|a, b| {
            let by_key = a.keys.iter().zip(&b.keys).zip(order).map(|((a, b), sort)| {
                let ascending = self.rank(a.as_ref(), b.as_ref());
                if sort.descending { ascending.reverse() } else { ascending }
            });
            by_key.into_iter().find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        Ok(())
    }

    /// Brings one key of all tuples to one type, so that their order is total.
    fn unify(&self, tuples: &mut [Tuple], column: usize) -> Result<()> {
        let common = common_type(tuples.iter().filter_map(|tuple| tuple.keys[column].as_ref()))?;
        let passes = tuples.len().ilog2() as usize;
        for key in tuples.iter_mut().filter_map(|tuple| tuple.keys[column].as_mut()) {
            self.cx.spend(passes * key.as_str().map_or(0, str::len) / 64)?;
            if let Some(floating @ (Type::Float | Type::Double)) = common {
                *key = key.cast(floating, self.cx).map_err(|_| type_error("a number"))?;
            }
        }
        Ok(())
    }

    /// An empty key is lowest, then NaN.
    fn rank(&self, a: Option<&Atomic>, b: Option<&Atomic>) -> Ordering {
        let level = |key: Option<&Atomic>| key.map(|key| !key.is_nan());
        a.zip(b).and_then(|(a, b)| compare(a, b, self.cx).ok()?).unwrap_or_else(|| level(a).cmp(&level(b)))
    }
}

/// The primitive type at which values are put in order, where untyped ones and URIs count as strings.
pub(in crate::xquery) fn common_type<'v>(values: impl Iterator<Item = &'v Atomic>) -> Result<Option<Type>> {
    let mut types = values.map(|value| if value.as_str().is_some() { Type::String } else { value.ty.primitive() });
    types.try_fold(None, |common: Option<Type>, ty| match common.unwrap_or(ty) {
        common if common == ty && ty.is_ordered() => Ok(Some(ty)),
        common if common.is_numeric() && ty.is_numeric() => Ok(Some(common.promoted(ty))),
        _ => Err(type_error("values of one type that has an order")),
    })
}
