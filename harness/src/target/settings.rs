//! What a run tells each target that it opens.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use xqdiff_reference::Dialect;

use super::Failure;

/// How targets are opened.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The run's dialect, which a plain `reference` takes.
    pub dialect: Dialect,
    /// How long a target may take over one case.
    pub timeout: Duration,
    /// How long to wait for a server that is starting, or that has gone away.
    pub wait: Duration,
    /// Ends every wait early.
    pub interrupt: Interrupt,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            timeout: Duration::from_secs(10),
            wait: Duration::from_secs(60),
            interrupt: Interrupt::default(),
        }
    }
}

/// A flag that asks a run to stop. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

impl Interrupt {
    /// How often a waiting target looks at the flag.
    pub(super) const POLL: Duration = Duration::from_millis(50);

    /// Asks the run to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the run should stop.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Why a wait that began at `start` must end now, if it must.
    pub(super) fn check(&self, start: Instant, limit: Duration) -> Result<(), Failure> {
        if self.is_raised() {
            Err(Failure::Interrupted)
        } else if start.elapsed() >= limit {
            Err(Failure::TimedOut)
        } else {
            Ok(())
        }
    }
}
