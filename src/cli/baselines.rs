//! Where `check` and `diff` find baselines.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use xqdiff::built_in;
use xqdiff_harness::baseline::Baseline;

/// The name of the reference's own baseline.
pub(super) const REFERENCE: &str = "reference";

#[derive(clap::Args)]
pub(super) struct BaselineArgs {
    /// The folder that holds the baselines
    #[arg(long, value_name = "DIR", default_value = "snapshots")]
    snapshots: PathBuf,
}

impl BaselineArgs {
    /// The baseline with this name, which may be empty.
    pub(super) fn named(&self, name: &str, is_replaced: bool) -> anyhow::Result<Baseline> {
        ensure!(is_name(name), "`{name}` cannot name a baseline: use letters, digits, `-`, `_` and `.`");
        let read = if is_replaced { Baseline::read_to_replace } else { Baseline::read };
        let baseline = read(&self.snapshots.join(name))?;
        Ok(if name == REFERENCE { built_in::complete(baseline)? } else { baseline })
    }

    /// A baseline that has been recorded, by its name or by the path of its folder.
    pub(super) fn recorded(&self, name: &str) -> anyhow::Result<Baseline> {
        let is_folder =
            !is_name(name) || name != REFERENCE && !self.snapshots.join(name).exists() && Path::new(name).is_dir();
        let baseline = if is_folder { Baseline::read(name.as_ref())? } else { self.named(name, false)? };
        ensure!(
            baseline.snapshots().next().is_some(),
            "there is no baseline in {}; record one with `xqdiff check --baseline NAME --update`",
            baseline.folder().display()
        );
        Ok(baseline)
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric) && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.'))
}
