//! What every part of one run shares: the dialect, the trace and the budget of work.

use std::cell::{Cell, RefCell};

use crate::limits::Limit;
use crate::rules::{Dialect, Rule, RuleSet};

/// Large input earns more work, so that a few linear passes over it stay within the limit.
const STEPS_PER_SCRIPT_BYTE: u64 = 8;

pub(crate) struct Context {
    dialect: Dialect,
    trace: RefCell<RuleSet>,
    steps_left: Cell<u64>,
}

impl Context {
    pub(crate) fn new(dialect: &Dialect) -> Self {
        Self { dialect: dialect.clone(), trace: RefCell::default(), steps_left: Cell::new(Limit::WORK.most) }
    }

    /// Whether a rule with a switch is in force. Ask only where the two behaviours part ways, as
    /// the last term of a condition: asking puts the rule in the trace.
    #[inline]
    pub(crate) fn applies(&self, rule: Rule) -> bool {
        debug_assert!(rule.has_switch(), "{rule} has no switch");
        self.note(rule);
        self.dialect.applies(rule)
    }

    /// Reads a switch without tracing it, for a choice that may turn out to make no difference.
    #[inline]
    pub(crate) fn is_on(&self, rule: Rule) -> bool {
        self.dialect.applies(rule)
    }

    /// Whether every departure from the standards is switched off.
    pub(crate) fn is_standard(&self) -> bool {
        Rule::all().all(|rule| rule.w3c_behaviour().is_none() || !self.is_on(rule))
    }

    /// Records that a rule decided something.
    #[inline]
    pub(crate) fn note(&self, rule: Rule) {
        self.trace.borrow_mut().insert(rule);
    }

    pub(crate) fn trace(&self) -> RuleSet {
        self.trace.borrow().clone()
    }

    pub(crate) fn allow_work_for(&self, script: &str) {
        self.steps_left.set(self.steps_left.get() + STEPS_PER_SCRIPT_BYTE * script.len() as u64);
    }

    /// Charges work to the run's budget.
    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Limit> {
        let left = self.steps_left.get().checked_sub(steps as u64);
        self.steps_left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Limit::WORK)
    }

    /// Charges the copying or scanning of so many bytes.
    #[inline]
    pub(crate) fn spend_on_bytes(&self, bytes: usize) -> Result<(), Limit> {
        self.spend(bytes / 16)
    }
}

#[cfg(test)]
impl Default for Context {
    fn default() -> Self {
        Self::new(&Dialect::server())
    }
}
