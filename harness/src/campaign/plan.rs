//! What a campaign is to do.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use xqdiff_generators::{Family, Generator};
use xqdiff_reference::Dialect;

use crate::verdict::Comparison;

/// Everything that decides what a campaign finds in a given case. Only campaigns with the same plan
/// can be resumed or merged.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// The seed of the cases.
    pub seed: u64,
    /// The families to generate; all of them if empty.
    pub families: Vec<Family>,
    /// The reference's dialect.
    pub dialect: Dialect,
    /// How strictly answers are compared.
    pub comparison: Comparison,
    /// The target's name in reports; none for the reference alone.
    pub target: Option<String>,
}

/// A plan as a campaign's folder records it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) seed: u64,
    pub(crate) families: Vec<Family>,
    pub(crate) dialect: String,
    pub(crate) messages: bool,
    pub(crate) portable: bool,
    pub(crate) target: Option<String>,
    /// The release of xqdiff.
    pub(crate) xqdiff: String,
    /// Of the first cases, to tell apart two builds of one release that generate differently.
    fingerprint: String,
}

impl Plan {
    pub(crate) fn generator(&self) -> Generator {
        Generator::new(self.seed, &self.families)
    }

    pub(crate) fn identity(&self) -> Identity {
        let wanted = |family: &Family| self.families.is_empty() || self.families.contains(family);
        let generator = self.generator();
        let first_cases = (0..32).filter_map(|index| crate::triage::catch(|| generator.case(index).to_string()).ok());
        Identity {
            seed: self.seed,
            families: Family::ALL.iter().copied().filter(wanted).collect(),
            dialect: self.dialect.to_string(),
            messages: self.comparison.messages,
            portable: self.comparison.portable,
            target: self.target.clone(),
            xqdiff: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint: super::checksum(&first_cases.collect::<String>()),
        }
    }
}

impl Identity {
    pub(crate) fn family_names(&self) -> String {
        self.families.iter().map(|family| family.name()).collect::<Vec<_>>().join(",")
    }

    /// The first thing in which `other` departs from this, as "seed 1, not 2".
    pub(crate) fn conflict(&self, other: &Self) -> Option<String> {
        let described = |it: &Self| {
            [
                ("seed", it.seed.to_string()),
                ("target", it.target.clone().unwrap_or_else(|| "none".to_owned())),
                ("families", it.family_names()),
                ("dialect", it.dialect.clone()),
                ("--messages", if it.messages { "on" } else { "off" }.to_owned()),
                ("--portable", if it.portable { "on" } else { "off" }.to_owned()),
                ("xqdiff", it.xqdiff.clone()),
                ("build", it.fingerprint.clone()),
            ]
        };
        let mut pairs = described(self).into_iter().zip(described(other));
        pairs.find(|(own, other)| own != other).map(|((name, own), (_, other))| format!("{name} {own}, not {other}"))
    }
}

/// When a campaign ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Length {
    /// After the cases numbered below this, which the shards share among them.
    Cases(u64),
    /// After running for so long.
    Time(Duration),
}

/// One of several equal parts of a campaign: shard I of N runs every Nth case, from the Ith.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) number: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// The whole campaign.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// The campaign's number for the case at a position of this shard.
    pub(crate) fn index(self, position: u64) -> u64 {
        position.wrapping_mul(self.count.into()).wrapping_add(u64::from(self.number - 1))
    }

    /// How many of a campaign's first cases fall to this shard.
    pub fn share(self, cases: u64) -> u64 {
        cases.saturating_sub(u64::from(self.number - 1)).div_ceil(self.count.into())
    }
}

/// A text that names no shard.
#[derive(Debug, thiserror::Error)]
#[error("a shard is I/N with I from 1 to N, such as 2/8")]
pub struct BadShard;

impl FromStr for Shard {
    type Err = BadShard;

    fn from_str(text: &str) -> Result<Self, BadShard> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(BadShard),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = BadShard;

    fn try_from(text: String) -> Result<Self, BadShard> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_divide_the_cases_exactly() {
        for (cases, count) in [(0, 3), (2, 3), (9, 3), (10, 3), (5, 1)] {
            let shards = (1..=count).map(|number| Shard { number, count });
            let mut indices: Vec<u64> =
                shards.flat_map(|shard| (0..shard.share(cases)).map(move |position| shard.index(position))).collect();
            indices.sort_unstable();
            assert_eq!(indices, (0..cases).collect::<Vec<_>>());
        }
    }

    #[test]
    fn shards_count_from_one() {
        assert!(["0/2", "3/2", "1/0", "1", "a/b"].iter().all(|text| text.parse::<Shard>().is_err()));
        assert_eq!("2/2".parse::<Shard>().unwrap().to_string(), "2/2");
    }
}
