//! Expressions that bind variables.

use super::Checker;
use super::types::{Occurrence, StaticType};
use crate::fault::Result;
use crate::xquery::ast::{Binding, Flwor, Quantified};

impl Checker<'_> {
    pub(super) fn quantified(&mut self, quantified: &mut Quantified) -> Result<StaticType> {
        let outer = self.variables.len();
        self.bind(&mut quantified.bindings, if quantified.every { "'every'" } else { "'some'" })?;
        self.condition(&mut quantified.test)?;
        self.variables.truncate(outer);
        Ok(StaticType::boolean())
    }

    pub(super) fn flwor(&mut self, flwor: &mut Flwor) -> Result<StaticType> {
        let outer = self.variables.len();
        let iterations = self.bind(&mut flwor.bindings, "'for'")?;
        if let Some(condition) = &mut flwor.condition {
            self.condition(condition)?;
        }
        for sort in &mut flwor.order {
            let key = self.atomized(&mut sort.key)?;
            self.require_single(&key, "order by")?;
            self.require_ordered(&key, "order by")?;
        }
        let result = self.check(&mut flwor.result)?;
        self.variables.truncate(outer);
        Ok(result.times(iterations))
    }

    /// Brings variables into scope, and tells how many iterations they make.
    fn bind(&mut self, bindings: &mut [Binding], keyword: &str) -> Result<Occurrence> {
        let mut iterations = Occurrence::ONE;
        for binding in bindings {
            self.resolve_without_default(&mut binding.name)?;
            if let Some(declared) = &mut binding.declared {
                self.resolve_test(declared)?;
            }
            let mut ty = self.check(&mut binding.value)?;
            self.refuse_constructed(&ty, if binding.iterates { keyword } else { "'let'" })?;
            if binding.iterates {
                self.refuse_empty(&ty, keyword.trim_matches('\''))?;
                iterations = iterations.times(ty.occurrence);
                ty = ty.one();
            }
            self.variables.push((binding.name.clone(), ty));
        }
        Ok(iterations)
    }
}
