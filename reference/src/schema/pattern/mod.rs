//! The regular expressions of the `pattern` facet.
//!
//! They are matched here, a character at a time, because a schema is compiled for one short case:
//! a byte automaton for `\w{1,50}` takes far longer to build than the whole case takes to run.

mod class;
mod syntax;

use std::rc::Rc;

use class::Class;
use syntax::Expression;
pub(super) use syntax::PatternError;

use crate::context::Context;
use crate::limits::{Limit, recurse};

/// A Thompson automaton for a whole string. It accepts in the state after the last one.
#[derive(Debug)]
pub(super) struct Pattern {
    states: Vec<State>,
}

#[derive(Debug)]
enum State {
    /// Takes a character of a class, at a cost in steps, and goes on to the next state.
    Take(Rc<Class>, usize),
    /// Goes on to both the next state and this one.
    Fork(usize),
    Jump(usize),
}

impl Pattern {
    pub(super) fn new(text: &str, cx: &Context) -> Result<Self, PatternError> {
        let mut pattern = Self { states: Vec::new() };
        pattern.emit(&syntax::parse(text, cx)?, cx)?;
        Ok(pattern)
    }

    fn emit(&mut self, expression: &Expression, cx: &Context) -> Result<(), Limit> {
        cx.spend(1)?;
        Limit::PATTERN_SIZE.check(self.states.len())?;
        recurse(|| match expression {
            Expression::Class(class, cost) => {
                self.states.push(State::Take(class.clone(), *cost));
                Ok(())
            }
            Expression::Sequence(parts) => parts.iter().try_for_each(|part| self.emit(part, cx)),
            Expression::Choice(branches) => self.emit_choice(branches, cx),
            Expression::Repeat { body, min, max } => self.emit_repeat(body, *min, *max, cx),
        })
    }

    fn emit_choice(&mut self, branches: &[Expression], cx: &Context) -> Result<(), Limit> {
        let Some((last, others)) = branches.split_last() else { return Ok(()) };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.emit(branch, cx)?;
            exits.push(self.reserve());
            self.states[fork] = State::Fork(self.states.len());
        }
        self.emit(last, cx)?;
        for exit in exits {
            self.states[exit] = State::Jump(self.states.len());
        }
        Ok(())
    }

    fn emit_repeat(&mut self, body: &Expression, min: u32, max: Option<u32>, cx: &Context) -> Result<(), Limit> {
        (0..min).try_for_each(|_| self.emit(body, cx))?;
        let mut forks = Vec::new();
        for _ in 0..max.map_or(1, |max| max - min) {
            forks.push(self.reserve());
            self.emit(body, cx)?;
        }
        if max.is_none() {
            self.states.push(State::Jump(forks[0]));
        }
        for fork in forks {
            self.states[fork] = State::Fork(self.states.len());
        }
        Ok(())
    }

    /// A state whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.states.push(State::Jump(0));
        self.states.len() - 1
    }

    /// Visits each state at most once a character, so no pattern backtracks.
    pub(super) fn matches(&self, text: &str, cx: &Context) -> Result<bool, Limit> {
        cx.spend(self.states.len() / 16)?;
        let mut visited_in = vec![usize::MAX; self.states.len() + 1];
        let (mut pending, mut next) = (vec![0], Vec::new());
        let mut accepted = false;
        for (round, c) in text.chars().map(Some).chain([None]).enumerate() {
            let mut work = 0;
            while let Some(at) = pending.pop() {
                if std::mem::replace(&mut visited_in[at], round) == round {
                    continue;
                }
                work += 1;
                match self.states.get(at) {
                    Some(State::Take(class, cost)) => {
                        cx.spend(*cost)?;
                        next.extend(c.is_some_and(|c| class.contains(c)).then_some(at + 1));
                    }
                    Some(&State::Fork(other)) => pending.extend([other, at + 1]),
                    Some(&State::Jump(target)) => pending.push(target),
                    None => accepted = c.is_none(),
                }
            }
            cx.spend(work)?;
            if next.is_empty() {
                break;
            }
            std::mem::swap(&mut pending, &mut next);
        }
        Ok(accepted)
    }
}
