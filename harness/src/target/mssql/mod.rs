//! The `mssql` target: SQL Server, or anything else that speaks TDS.

mod cell;
mod footprint;
mod login;
mod session;
mod workspace;

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use xqdiff_generators::Request;
use xqdiff_reference::Outcome;

use self::footprint::Footprint;
pub use self::login::{BadLogin, Login};
use self::session::{Deadline, Session};
use self::workspace::{Chores, Workspace};
use super::{Failure, Interrupt, Settings, Target, excerpt};

/// The least time for a statement that is no part of a case, such as CREATE DATABASE.
const CHORE: Duration = Duration::from_secs(30);

/// The time for one attempt to log in.
const LOGIN: Duration = Duration::from_secs(15);

/// The pause between two attempts.
const PAUSE: Duration = Duration::from_millis(250);

/// How long a refusal of `sa` is put down to a new container, which listens before it has set the password.
const FIRST_START: Duration = Duration::from_secs(5);

/// Whether some job has said what it waits for, so that the others need not.
static WAIT_IS_TOLD: AtomicBool = AtomicBool::new(false);

/// One connection, made again whenever it fails. Dropping it removes all that it created.
pub struct Mssql {
    login: Login,
    settings: Settings,
    /// `None` after a failure, until the next case.
    session: Option<Session>,
    workspace: Workspace,
    version: Option<String>,
    /// Why the run must end, once that is known. It spares each later case the wait.
    end: Option<Failure>,
}

impl Mssql {
    /// Waits for the server, proves that it answers, and makes a database to work in.
    pub fn open(login: Login, settings: &Settings) -> Result<Self, Failure> {
        let (settings, workspace) = (settings.clone(), Workspace::default());
        let mut target = Self { login, settings, session: None, workspace, version: None, end: None };
        let grace = if target.login.user.eq_ignore_ascii_case("sa") { FIRST_START } else { Duration::ZERO };
        target.session = Some(target.connect(grace)?);
        Ok(target)
    }

    /// Tries until the settings' `wait` is over. Even a firm refusal is tried again during `grace`.
    fn connect(&mut self, grace: Duration) -> Result<Session, Failure> {
        let wait = Deadline::after(self.settings.wait, &self.settings.interrupt);
        let grace = Deadline::after(grace.min(self.settings.wait), &self.settings.interrupt);
        loop {
            let (cause, deadline) = match self.try_to_connect() {
                Err(Failure::TimedOut) => ("it does not answer".to_owned(), &wait),
                Err(Failure::Broke(cause)) => (cause, &wait),
                Err(Failure::Unreachable(cause)) => (cause, &grace),
                settled => {
                    WAIT_IS_TOLD.store(false, Ordering::Relaxed);
                    return settled;
                }
            };
            let cause = format!("{}: {}", self.login.config.get_addr(), self.quote(&cause));
            match deadline.check() {
                Ok(()) => {
                    if !WAIT_IS_TOLD.swap(true, Ordering::Relaxed) {
                        writeln!(std::io::stderr(), "waiting for {cause}").ok();
                    }
                    thread::sleep(PAUSE);
                }
                Err(Failure::TimedOut) => return Err(Failure::Unreachable(cause)),
                Err(interrupted) => return Err(interrupted),
            }
        }
    }

    fn try_to_connect(&mut self) -> Result<Session, Failure> {
        let deadline = Deadline::after(LOGIN.min(self.settings.wait), &self.settings.interrupt);
        let mut session = Session::open(&self.login.config, &deadline)?;
        let chores = &mut chores(&mut session, &self.settings);
        let version = chores.greet()?;
        self.workspace.enter(chores, self.login.database.is_some())?;
        let collation = self.workspace.odd_collation(chores)?.map(|name| format!("collation {name}"));
        let facts: Vec<_> = version.into_iter().chain(collation).collect();
        self.version = (!facts.is_empty()).then(|| self.quote(&facts.join(", ")));
        Ok(session)
    }

    fn run_case(&mut self, script: &str) -> Result<Outcome, Failure> {
        if is_sqlxml_refusal(script) {
            return Ok(Outcome::Unsupported("a query that SQLXML refuses, which has no T-SQL".to_owned()));
        }
        let mut session = match self.session.take() {
            Some(session) => session,
            // A server that is recovering refuses logins to its databases for a while.
            None => self.connect(self.settings.wait)?,
        };
        let footprint = Footprint::of(script);
        if let Some(reason) = self.workspace.admit(&footprint, &mut chores(&mut session, &self.settings))? {
            self.session = Some(session);
            return Ok(Outcome::Unsupported(reason));
        }
        let deadline = Deadline::after(self.settings.timeout, &self.settings.interrupt);
        let mut outcome = Outcome::Rows(Vec::new());
        for batch in xqdiff_reference::batches(script) {
            let Outcome::Rows(rows) = outcome else { break };
            outcome = session.run(batch, rows, &deadline)?;
        }
        let completed = match &mut outcome {
            Outcome::Rows(_) => true,
            Outcome::Error { error, .. } => {
                error.message = self.workspace.anonymize(&error.message);
                false
            }
            _ => return Ok(outcome),
        };
        // The case has its answer, whatever becomes of the connection now.
        if self.workspace.tidy(&footprint, completed, &mut chores(&mut session, &self.settings)) == Ok(true) {
            self.session = Some(session);
        }
        Ok(outcome)
    }

    /// What the server or the driver said, fit to print.
    fn quote(&self, message: &str) -> String {
        excerpt(&self.login.redact(message))
    }
}

/// Such a script only raises the error that is expected of it, so any server would agree.
fn is_sqlxml_refusal(script: &str) -> bool {
    let lines = script.lines().map(str::trim).skip_while(|line| !line.starts_with("-- sqlxml:"));
    let mut statements = lines.filter(|line| !line.is_empty() && !line.starts_with("--"));
    statements.next().is_some_and(|line| line.starts_with("RAISERROR("))
}

fn chores<'a>(session: &'a mut Session, settings: &'a Settings) -> Chores<'a> {
    Chores { session, limit: settings.timeout.max(CHORE), interrupt: &settings.interrupt }
}

impl Target for Mssql {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        if self.settings.interrupt.is_raised() {
            return Err(Failure::Interrupted);
        }
        match self.end.clone().map_or_else(|| self.run_case(&request.sql), Err) {
            Err(Failure::Broke(cause)) => Err(Failure::Broke(self.quote(&cause))),
            Err(end) if end.ends_run() => Err(self.end.insert(end).clone()),
            answer => answer,
        }
    }

    fn version(&self) -> Option<String> {
        self.version.clone()
    }
}

impl Drop for Mssql {
    fn drop(&mut self) {
        self.session = None;
        if self.workspace.remains().is_empty() {
            return;
        }
        // Ctrl-C must not stop the cleaning that it asked for.
        self.settings.interrupt = Interrupt::default();
        let deadline = Deadline::after(LOGIN.min(self.settings.wait), &self.settings.interrupt);
        if let Ok(mut session) = Session::open(&self.login.config, &deadline) {
            self.workspace.leave(&mut chores(&mut session, &self.settings)).ok();
        }
        for name in self.workspace.remains() {
            writeln!(std::io::stderr(), "warning: could not drop {name} on {}", self.login.config.get_addr()).ok();
        }
    }
}
