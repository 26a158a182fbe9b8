//! Turns a panic in the reference, or in a target that runs in this process, into a value.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use xqdiff_generators::Request;
use xqdiff_reference::Outcome;

use crate::target::{Failure, Target};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

#[derive(Debug)]
pub(crate) struct Panic {
    /// The file and line.
    pub(crate) place: String,
    pub(crate) message: String,
}

/// Runs `work`. A panic in it prints nothing; panics elsewhere are reported as before.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.location() {
            Some(at) if CATCHING.get() => PLACE.set(format!("{}:{}", at.file(), at.line())),
            _ => usual(info),
        }));
    });
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Panic { place: PLACE.take(), message: text.unwrap_or("no message").to_owned() }
    })
}

/// A target whose panics are failures, and whose calls are counted.
pub(crate) struct Guarded<'a> {
    inner: Box<dyn Target + 'a>,
    pub(crate) calls: u64,
}

impl<'a> Guarded<'a> {
    pub(crate) fn new(inner: Box<dyn Target + 'a>) -> Self {
        Self { inner, calls: 0 }
    }
}

impl Target for Guarded<'_> {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        self.calls += 1;
        catch(|| self.inner.run(request)).unwrap_or_else(|Panic { place, message }| {
            Err(Failure::Broke(format!("it panicked at {place}: {message}")))
        })
    }

    fn run_all(&mut self, requests: &[&Request]) -> Vec<Result<Outcome, Failure>> {
        self.calls += requests.len() as u64;
        match catch(|| self.inner.run_all(requests)) {
            Ok(answers) if answers.len() == requests.len() => answers,
            _ => requests.iter().map(|request| self.run(request)).collect(),
        }
    }

    fn version(&self) -> Option<String> {
        self.inner.version()
    }

    fn is_portable(&self) -> bool {
        self.inner.is_portable()
    }
}
