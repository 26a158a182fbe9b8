//! The database that cases run in, and the statements that keep it empty.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use xqdiff_reference::{Outcome, ServerError};

use super::footprint::{Footprint, Object, Reach};
use super::session::{Deadline, Session};
use crate::target::{Failure, Interrupt};

/// The reference's collation.
const COLLATION: &str = "SQL_Latin1_General_CP1_CI_AS";

/// The options that the xml methods need, and the defaults that a login could change. `xact_abort`
/// ends a batch at its first error: the driver does not tell which rows came after one.
const OPTIONS: [&str; 4] = [
    "set quoted_identifier, ansi_nulls, ansi_padding, ansi_warnings, ansi_null_dflt_on, arithabort, concat_null_yields_null, xact_abort on",
    "set numeric_roundabort, implicit_transactions off",
    "set language us_english",
    "set textsize 2147483647",
];

const PROBE: &str = "select 'xqdiff'";

/// Jobs that share a database take turns with the cases that write to it.
const LOCK: &str =
    "declare @status int; exec @status = sp_getapplock 'xqdiff', 'Exclusive', 'Session'; select 1 where @status >= 0";
const UNLOCK: &str = "exec sp_releaseapplock 'xqdiff', 'Session'";

/// Another CREATE DATABASE is copying `model`.
const MODEL_IS_BUSY: u32 = 1807;

/// A session, for the statements that are no part of a case.
pub(super) struct Chores<'a> {
    pub(super) session: &'a mut Session,
    pub(super) limit: Duration,
    pub(super) interrupt: &'a Interrupt,
}

impl Chores<'_> {
    /// The first cell of the answer, if there is one, or the error.
    fn ask(&mut self, sql: &str) -> Result<Result<Option<String>, ServerError>, Failure> {
        Ok(match self.session.run(sql, Vec::new(), &Deadline::after(self.limit, self.interrupt))? {
            Outcome::Error { error, .. } => Err(error),
            outcome => Ok(outcome.rows().first().and_then(|row| row.first()?.clone())),
        })
    }

    /// Proves that the server answers, sets the options, and gives the first line of its version.
    pub(super) fn greet(&mut self) -> Result<Option<String>, Failure> {
        if self.ask(PROBE)?.ok().flatten().as_deref() != Some("xqdiff") {
            return Err(Failure::Unreachable(format!("it gave a wrong answer to `{PROBE}`")));
        }
        // An engine that lacks an option is still worth testing. If that matters, cases will show it.
        for option in OPTIONS {
            self.ask(option)?.ok();
        }
        let version = self.ask("select @@version")?.ok().flatten();
        Ok(version.and_then(|text| Some(text.lines().next()?.trim().to_owned())))
    }

    /// Whether every one of the objects could be dropped.
    fn drop_all(&mut self, objects: &[Object]) -> Result<bool, Failure> {
        objects.iter().try_fold(true, |all, object| Ok(self.ask(&object.drop_statement())?.is_ok() && all))
    }
}

/// Outlives connections, so that what a lost one left behind is still cleaned up.
#[derive(Default)]
pub(super) struct Workspace {
    place: Place,
    /// Scratch databases that may exist and are no longer in use.
    retired: Vec<String>,
    /// What the case at hand may have created.
    litter: Vec<Object>,
}

#[derive(Default, PartialEq)]
enum Place {
    #[default]
    Nowhere,
    Scratch(String),
    /// The database of the connection string, which may hold other people's objects.
    Named,
}

impl Workspace {
    /// Takes a new session to an empty scratch database, or else leaves it in the named one.
    pub(super) fn enter(&mut self, chores: &mut Chores, has_named: bool) -> Result<(), Failure> {
        match &self.place {
            Place::Named => return self.sweep(chores),
            Place::Scratch(name) if self.litter.is_empty() && chores.ask(&format!("use {name}"))?.is_ok() => {
                return Ok(());
            }
            _ => self.retire(),
        }
        self.drop_retired(chores)?;
        let name = format!("xqdiff_{:016x}", RandomState::new().hash_one(std::process::id()));
        // Listed first, since the server may create it even if its answer never arrives.
        self.retired.push(name.clone());
        let refusal = match chores.ask(&format!("create database {name} collate {COLLATION}"))? {
            Ok(_) => chores.ask(&format!("use {name}"))?.err(),
            Err(refusal) => self.retired.pop().and(Some(refusal)),
        };
        self.place = match refusal {
            None => self.retired.pop().map_or(Place::Nowhere, Place::Scratch),
            Some(refusal) if refusal.number == MODEL_IS_BUSY => return Err(Failure::Broke(refusal.to_string())),
            Some(_) if has_named => Place::Named,
            Some(refusal) => {
                let advice = "name a database to work in, with Database=";
                return Err(Failure::Unreachable(format!("it gives no scratch database ({refusal}); {advice}")));
            }
        };
        Ok(())
    }

    /// The collation that cases run in, if it is not the reference's.
    pub(super) fn odd_collation(&self, chores: &mut Chores) -> Result<Option<String>, Failure> {
        let collation = chores.ask("select cast(databasepropertyex(db_name(), 'Collation') as nvarchar(128))")?;
        Ok(collation.ok().flatten().filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case(COLLATION)))
    }

    /// Gets ready for a case, or says why it must not run here.
    pub(super) fn admit(&mut self, case: &Footprint, chores: &mut Chores) -> Result<Option<String>, Failure> {
        let is_shared = self.place == Place::Named;
        if case.reach == Reach::Server {
            return Ok(Some("a script that reaches outside its database".into()));
        } else if is_shared && case.reach == Reach::Database {
            return Ok(Some("a script that needs a scratch database".into()));
        } else if is_shared && !case.written.is_empty() {
            if !matches!(chores.ask(LOCK)?, Ok(Some(_))) {
                return Ok(Some("a script that writes, in a database that cannot be locked".into()));
            }
            for object in &case.written {
                if chores.ask(&object.existence_query())? != Ok(None) {
                    chores.ask(UNLOCK)?.ok();
                    return Ok(Some(format!("a script that writes to {}, which may exist already", object.quoted())));
                }
            }
        } else if case.reach == Reach::Database {
            // The session stays in it until the case ends.
            self.retire();
        }
        self.litter.clone_from(&case.created);
        Ok(None)
    }

    /// Cleans up after a case. False if only a new session is sure to be as good as new.
    pub(super) fn tidy(&mut self, case: &Footprint, completed: bool, chores: &mut Chores) -> Result<bool, Failure> {
        if case.reach > Reach::Objects {
            return Ok(false);
        }
        let all_existed = completed && !case.drops;
        if !chores.drop_all(&self.litter)? && all_existed {
            return Ok(false);
        }
        self.litter.clear();
        Ok(self.place != Place::Named || case.written.is_empty() || chores.ask(UNLOCK)?.is_ok())
    }

    /// Removes all that the run created, from a session that is in no scratch database.
    pub(super) fn leave(&mut self, chores: &mut Chores) -> Result<(), Failure> {
        self.retire();
        self.drop_retired(chores)?;
        self.sweep(chores)
    }

    /// A message without the random name of a scratch database, so that baselines are repeatable.
    pub(super) fn anonymize(&self, message: &str) -> String {
        self.databases().fold(message.to_owned(), |message, name| message.replace(name, "xqdiff"))
    }

    /// The names of what the run may have created and has not removed.
    pub(super) fn remains(&self) -> Vec<String> {
        let databases = self.databases().map(|name| format!("database {name}"));
        databases.chain(self.litter.iter().map(Object::quoted)).collect()
    }

    fn databases(&self) -> impl Iterator<Item = &String> {
        self.retired.iter().chain(if let Place::Scratch(name) = &self.place { Some(name) } else { None })
    }

    fn retire(&mut self) {
        if let Place::Scratch(name) = &self.place {
            self.retired.push(name.clone());
            self.place = Place::Nowhere;
        }
        if self.place == Place::Nowhere {
            self.litter.clear();
        }
    }

    fn drop_retired(&mut self, chores: &mut Chores) -> Result<(), Failure> {
        for name in self.retired.clone() {
            // This throws out a session that is still busy with a case. Not every engine can.
            chores.ask(&format!("alter database {name} set single_user with rollback immediate"))?.ok();
            if chores.ask(&format!("drop database if exists {name}"))?.is_ok() {
                self.retired.retain(|other| *other != name);
            }
        }
        Ok(())
    }

    /// Drops what a case left in the named database. The lock waits for that case's session to end.
    fn sweep(&mut self, chores: &mut Chores) -> Result<(), Failure> {
        if !self.litter.is_empty() {
            chores.ask(LOCK)?.ok();
            chores.drop_all(&self.litter)?;
            self.litter.clear();
            chores.ask(UNLOCK)?.ok();
        }
        Ok(())
    }
}
