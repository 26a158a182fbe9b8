//! The options that `check`, `diff` and `fuzz` share for differences that a project accepts.

use std::path::PathBuf;

use xqdiff_harness::known::{Difference, Known};

use super::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Known differences")]
pub(super) struct KnownArgs {
    /// A TOML file of accepted differences, so that only new ones fail the run
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,

    /// Add the new differences to that file, which need not exist yet
    #[arg(long, requires = "known")]
    update_known: bool,
}

impl KnownArgs {
    /// The accepted differences; none without `--known`.
    pub(super) fn read(&self) -> anyhow::Result<Known> {
        Ok(match &self.known {
            Some(path) if self.update_known => Known::read_or_new(path)?,
            Some(path) => Known::read(path)?,
            None => Known::default(),
        })
    }

    pub(super) fn is_given(&self) -> bool {
        self.known.is_some()
    }

    /// Adds the new differences if asked to, and tells how many of them then count as accepted.
    pub(super) fn update<'a>(
        &self,
        known: &Known,
        new: impl IntoIterator<Item = Difference<'a>>,
    ) -> anyhow::Result<usize> {
        let Some(path) = self.known.as_ref().filter(|_| self.update_known) else { return Ok(0) };
        let (failures, new): (Vec<_>, Vec<_>) = new.into_iter().partition(Difference::is_failure);
        let added = known.append(new.iter().copied())?;
        output::note(format_args!("Entries added to {}: {added}. Give each its reason.", path.display()));
        if !failures.is_empty() {
            output::note(
                "Crashes and hangs get no entry, since it could hide others. To accept one, write its entry by hand.",
            );
        }
        Ok(new.len())
    }
}
