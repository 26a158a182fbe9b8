//! Cases as [proptest](https://docs.rs/proptest) strategies.
//!
//! A failing case shrinks on its syntax, through [`Case::smaller`].
//!
//! ```
//! # use xqdiff_generators::{Family, strategy};
//! use proptest::prelude::*;
//!
//! proptest!(|(case in strategy::cases(&[Family::Xml]))| {
//!     prop_assert!(case.request().sql.contains("select"));
//! });
//! ```

use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::{Case, Family, Generator};

/// Cases of these families, or of all if none is given.
pub fn cases(families: &[Family]) -> impl Strategy<Value = Case> + Clone + use<> {
    Cases(families.to_vec())
}

#[derive(Debug, Clone)]
struct Cases(Vec<Family>);

impl Strategy for Cases {
    type Tree = Shrinking;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let failing = Generator::new(runner.rng().next_u64(), &self.0).case(0);
        Ok(Shrinking { failing, trial: None, untried: None })
    }
}

/// A greedy descent: proptest calls `simplify` after a case that failed and `complicate` after one that passed.
struct Shrinking {
    failing: Case,
    trial: Option<Case>,
    untried: Option<std::vec::IntoIter<Case>>,
}

impl Shrinking {
    fn try_next(&mut self) -> bool {
        let failing = &self.failing;
        self.trial = self.untried.get_or_insert_with(|| failing.smaller().collect::<Vec<_>>().into_iter()).next();
        self.trial.is_some()
    }
}

impl ValueTree for Shrinking {
    type Value = Case;

    fn current(&self) -> Case {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            (self.failing, self.untried) = (trial, None);
        }
        self.try_next()
    }

    fn complicate(&mut self) -> bool {
        let was_trying = self.trial.is_some();
        if was_trying {
            self.try_next();
        }
        was_trying
    }
}
