//! The options that `check`, `fuzz` and `reduce` share: which engine to test, and how strictly.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Context;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use xqdiff::Dialect;
use xqdiff_harness::target::{Interrupt, Settings, TargetSpec};
use xqdiff_harness::verdict::Comparison;

#[derive(clap::Args)]
#[command(next_help_heading = "Target")]
pub(super) struct TargetArgs {
    /// The engine to test: mssql, cmd:COMMAND, reference, reference:DIALECT or reference:without=ID,…
    #[arg(long, value_name = "TARGET")]
    pub(super) target: Option<TargetSpec>,

    /// How long the target may take over one case [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,

    /// How long to wait for a server that is starting or has gone away [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    wait: Option<Duration>,

    /// Compare the texts of errors as well as their numbers
    #[arg(long)]
    messages: bool,

    /// Compare results as trees and let any error match, as for a target that says it is portable
    #[arg(long, conflicts_with = "messages")]
    portable: bool,
}

impl TargetArgs {
    /// The settings to open the target with. From here on Ctrl-C raises their `interrupt`, so that
    /// the run can save its work and clean up; a second Ctrl-C ends the process at once.
    pub(super) fn settings(&self, dialect: &Dialect) -> anyhow::Result<Settings> {
        let defaults = Settings::default();
        Ok(Settings {
            dialect: dialect.clone(),
            timeout: self.timeout.unwrap_or(defaults.timeout),
            wait: self.wait.unwrap_or(defaults.wait),
            interrupt: catch_interrupts().context("cannot catch Ctrl-C")?,
        })
    }

    pub(super) fn comparison(&self) -> Comparison {
        Comparison { messages: self.messages, portable: self.portable }
    }
}

/// SIGHUP is left as it is, so that `nohup` works.
fn catch_interrupts() -> io::Result<Interrupt> {
    let raised = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // In this order, the first signal finds the flag still down.
        flag::register_conditional_shutdown(signal, 2, Arc::clone(&raised))?;
        flag::register(signal, Arc::clone(&raised))?;
    }
    Ok(raised.into())
}

/// A number of seconds, or a time with units.
pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().and_then(|n| Duration::try_from_secs_f64(n).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a time above zero, such as 30, 0.5s, 20m or 1h30m")
}
