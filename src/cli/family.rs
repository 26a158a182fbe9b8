//! The values of `--only`, which `fuzz` and `gen` share.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use xqdiff::Family;

/// Reads a family, and lists them all for help and completions.
#[derive(Clone)]
pub(super) struct FamilyParser;

impl TypedValueParser for FamilyParser {
    type Value = Family;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Family, clap::Error> {
        str::parse::<Family>.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Family::ALL.iter().map(|family| PossibleValue::new(family.name()))))
    }
}
