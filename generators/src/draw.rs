//! The random choices behind a case.
//!
//! The sequence is SplitMix64, spelled out here because a seed must name the same cases on every
//! platform and with every version of every dependency.

use std::ops::RangeInclusive;

const GOLDEN_GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

pub(crate) fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

pub(crate) struct Draw {
    state: u64,
    swarm: u64,
}

impl Draw {
    /// Cases with the same `swarm` have the same features turned on.
    pub(crate) fn new(seed: u64, swarm: u64) -> Self {
        Self { state: seed, swarm }
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(GOLDEN_GAMMA);
        mix(self.state)
    }

    /// A number from 0 to `bound - 1`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub(crate) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// The template, with one alternative in place of each `«this¦that»`. These may nest.
    pub(crate) fn variant(&mut self, template: &str) -> String {
        // For each open group: where its text starts, where its latest alternative does, and how many it has had.
        let (mut text, mut groups, mut copied) = (String::with_capacity(template.len()), Vec::new(), 0);
        for (at, mark) in template.match_indices(['«', '¦', '»']) {
            text.push_str(&template[copied..at]);
            copied = at + mark.len();
            if mark == "«" {
                groups.push((text.len(), text.len(), 1));
                continue;
            }
            // The n-th alternative replaces the one kept so far with a chance of 1 in n.
            let (start, latest, count) = groups.pop().expect("a template is balanced");
            text.drain(if self.below(count) == 0 { start..latest } else { latest..text.len() });
            groups.extend((mark == "¦").then_some((start, text.len(), count + 1)));
        }
        text + &template[copied..]
    }

    /// The index of one weight, in proportion to it.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> usize {
        let point = self.below(weights.iter().sum());
        let mut reached = 0;
        let passes = |weight: &usize| {
            reached += weight;
            reached > point
        };
        weights.iter().position(passes).expect("some weight is positive")
    }

    /// Whether this case's batch has the feature turned on, as two batches in three do. Leaving
    /// features out lets the others come thicker than any fixed mix would have them.
    #[inline]
    pub(crate) fn uses(&self, feature: &'static str) -> bool {
        let name = feature.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(131).wrapping_add(byte.into()));
        !mix(self.swarm ^ name).is_multiple_of(3)
    }
}

/// Evaluates one arm, chosen by weight from those whose guard holds.
macro_rules! choose {
    ($draw:expr; $($weight:literal $(if $guard:expr)? => $arm:expr),+ $(,)?) => {{
        let weights = [$($weight * usize::from(true $(&& $guard)?)),+];
        let chosen = Some($draw.weighted(&weights));
        let mut arms = 0..;
        $(if arms.next() == chosen { $arm } else)+ { unreachable!("an arm was chosen") }
    }};
}

pub(crate) use choose;

#[test]
fn a_template_has_all_its_variants_and_no_others() {
    let mut draw = Draw::new(1, 0);
    let variants: std::collections::BTreeSet<_> = (0..99).map(|_| draw.variant("a«¦b¦c«1¦2»»z")).collect();
    assert_eq!(Vec::from_iter(variants), ["abz", "ac1z", "ac2z", "az"]);
}
