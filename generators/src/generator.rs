//! The numbered cases of a seed.

use crate::case::Case;
use crate::draw::{Draw, mix};
use crate::family::{Family, RECIPES};

/// So many neighbouring cases have the same features turned on.
const BATCH: u64 = 32;

/// An endless, numbered series of cases.
///
/// ```
/// # use xqdiff_generators::{Family, Generator};
/// let case = Generator::new(7, &[Family::Xml]).case(1_000_000);
/// assert_eq!(case.family(), Family::Xml);
/// assert_eq!(case.request(), Generator::new(7, &[Family::Xml]).case(1_000_000).request());
/// ```
#[derive(Debug, Clone)]
pub struct Generator {
    seed: u64,
    /// For each recipe; zero where its family is not wanted.
    weights: Vec<usize>,
}

impl Generator {
    /// The series of this seed over these families, in whatever order they are given. With no
    /// family that can be generated, it is over all of them.
    pub fn new(seed: u64, families: &[Family]) -> Self {
        let all = !RECIPES.iter().any(|recipe| families.contains(&recipe.family));
        let wanted = |family| usize::from(all || families.contains(&family));
        Self { seed, weights: RECIPES.iter().map(|recipe| recipe.weight * wanted(recipe.family)).collect() }
    }

    /// One case of the series. It does not depend on which others have been asked for.
    pub fn case(&self, index: u64) -> Case {
        let seed = mix(self.seed);
        let mut draw = Draw::new(mix(seed.wrapping_add(index)), mix(!seed ^ (index / BATCH)));
        (RECIPES[draw.weighted(&self.weights)].generate)(&mut draw)
    }
}
