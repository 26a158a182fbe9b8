//! Databases and sessions. The reference answers scripts; the rest is the little administration
//! that the client needs.

use std::collections::{BTreeMap, BTreeSet};

use xqdiff_reference::{Dialect, Outcome, Row};

use super::Server;
use super::tokens::Tokens;
use super::values::Column;

pub(crate) const VERSION: &str = "xqdiff test server 17.0";

/// A database that exists from the start, beside `master`.
pub(crate) const HOME: &str = "shop";

#[derive(Default)]
pub(crate) struct State {
    databases: BTreeMap<String, Database>,
    /// The database of each live session.
    sessions: BTreeMap<usize, String>,
    /// The session that holds the application lock.
    lock: Option<usize>,
    /// Attempts to log in.
    pub(crate) logins: usize,
    pub(crate) faults: usize,
    pub(crate) is_away: bool,
    /// Every batch received.
    pub(crate) batches: Vec<String>,
}

/// The reference starts each script from nothing, so a database is the batches that built it.
#[derive(Default)]
struct Database {
    history: String,
    /// How many result sets the history gives.
    result_sets: usize,
    objects: BTreeSet<String>,
}

impl State {
    pub(super) fn new() -> Self {
        Self {
            databases: ["master", HOME].map(|name| (name.to_owned(), Database::default())).into(),
            ..Self::default()
        }
    }

    pub(crate) fn databases(&self) -> Vec<String> {
        self.databases.keys().cloned().collect()
    }

    /// The tables and collections of all databases, as `database.name`.
    pub(crate) fn objects(&self) -> Vec<String> {
        let of = |(name, database): (&String, &Database)| -> Vec<String> {
            database.objects.iter().map(|object| format!("{name}.{object}")).collect()
        };
        self.databases.iter().flat_map(of).collect()
    }

    /// Runs a batch in the database `HOME`, as another user would.
    pub(crate) fn prepare(&mut self, batch: &str) {
        self.databases.get_mut(HOME).unwrap().run(batch, &Dialect::default());
    }
}

impl Database {
    fn run(&mut self, batch: &str, dialect: &Dialect) -> Tokens {
        let script = format!("{}{batch}", self.history);
        let run = xqdiff_reference::run(&script, dialect);
        let (mut tokens, mut rows) = (Tokens::default(), run.outcome.rows());
        for (index, set) in run.result_sets.iter().enumerate() {
            let Some(own) = rows.split_off(..set.row_count) else { break };
            if index >= self.result_sets {
                let columns: Vec<_> = set.columns.iter().map(|column| Column::new(&column.declared_type())).collect();
                // Where the order is open, a client must cope with any.
                let own: Vec<Row> = if set.order_is_open { own.iter().rev().cloned().collect() } else { own.into() };
                tokens = tokens.result_set(&columns, &own);
            }
        }
        match &run.outcome {
            Outcome::Rows(_) => {
                self.note_objects(batch);
                let kept = (format!("{script}\nGO\n"), run.result_sets.len());
                (self.history, self.result_sets) = if self.objects.is_empty() { Default::default() } else { kept };
                tokens.end()
            }
            Outcome::Error { error, .. } => tokens.error(error.number, 16, &error.message),
            unsupported => refuse(50000, &format!("{unsupported:?}")),
        }
    }

    fn note_objects(&mut self, batch: &str) {
        let words = words(batch);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        for start in 0..words.len() {
            match words[start..] {
                ["create", "table" | "schema", name, ..] | ["create", "xml", "schema", "collection", name, ..] => {
                    self.objects.insert(name.to_owned());
                }
                ["drop", "table", name, ..] | ["drop", "xml", "schema", "collection", name, ..] => {
                    self.objects.remove(name);
                }
                _ => {}
            }
        }
    }
}

pub(super) struct Session<'a> {
    server: &'a Server,
    id: usize,
    quoted_identifier: bool,
    /// The batches that set one option, for the reference to run before each later batch.
    options: String,
}

impl<'a> Session<'a> {
    pub(super) fn new(server: &'a Server, state: &mut State, database: String) -> Self {
        state.sessions.insert(state.logins, database);
        Self { server, id: state.logins, quoted_identifier: false, options: String::new() }
    }

    pub(super) fn answer(&mut self, batch: &str) -> Tokens {
        let words = words(batch);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        if words.contains(&"sp_getapplock") {
            self.server.wait_until(|state| *state.lock.get_or_insert(self.id) == self.id);
            return cell("1");
        }
        let state = &mut *self.server.state();
        state.batches.push(batch.to_owned());
        let Some(current) = state.sessions.get(&self.id).cloned() else {
            return Tokens::default().error(596, 21, "The session is in the kill state.");
        };
        match words[..] {
            ["select", "@@version"] => return cell(&format!("{VERSION}\n\ton loopback")),
            ["select", "cast", "databasepropertyex", ..] => {
                return cell(if current == HOME { "Finnish_Swedish_CS_AS" } else { "SQL_Latin1_General_CP1_CI_AS" });
            }
            ["select", "1", "where", "object_id", "n", name, ..]
            | ["select", "1", "from", "sys", "xml_schema_collections", .., name] => {
                if state.databases[&current].objects.contains(name) {
                    return cell("1");
                }
            }
            ["exec", "sp_releaseapplock", ..] => state.lock = None,
            ["set", "quoted_identifier", .., value @ ("on" | "off")] => self.quoted_identifier = value == "on",
            ["set", _, "on" | "off"] => self.options += &format!("{batch}\nGO\n"),
            ["set", option, ..] if !option.starts_with('@') && !words.contains(&"select") => {}
            ["create", "database", ..] if !self.server.behaviour.creates_databases => {
                return refuse(262, "CREATE DATABASE permission denied in database 'master'.");
            }
            ["create", "database", name, "collate", "sql_latin1_general_cp1_ci_as"] => {
                state.databases.insert(name.to_owned(), Database::default());
            }
            ["use", name] if state.databases.contains_key(name) => {
                drop(state.sessions.insert(self.id, name.to_owned()))
            }
            ["use", name] => return refuse(911, &format!("Database '{name}' does not exist.")),
            ["alter", "database", name, "set", "single_user", "with", "rollback", "immediate"] => {
                state.sessions.retain(|id, used| *id == self.id || used != name);
            }
            ["drop", "database", .., name] if state.sessions.values().any(|used| used == name) => {
                return refuse(3702, "Cannot drop the database because it is currently in use.");
            }
            ["drop", "database", .., name] => drop(state.databases.remove(name)),
            _ if !self.quoted_identifier && ["query", "value", "exist", "nodes"].iter().any(|m| words.contains(m)) => {
                return refuse(1934, "The SET option 'QUOTED_IDENTIFIER' has an incorrect setting.");
            }
            _ => {
                return state
                    .databases
                    .get_mut(&current)
                    .unwrap()
                    .run(&(self.options.clone() + batch), &self.server.behaviour.dialect);
            }
        }
        Tokens::default().end()
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        let mut state = self.server.state();
        state.sessions.remove(&self.id);
        state.lock.take_if(|holder| *holder == self.id);
    }
}

fn words(batch: &str) -> Vec<String> {
    let words = batch.split(|next: char| !next.is_alphanumeric() && !"_@#".contains(next)).map(str::to_lowercase);
    words.filter(|word| !word.is_empty() && word != "dbo").collect()
}

fn cell(text: &str) -> Tokens {
    Tokens::default().result_set(&[Column::new("nvarchar(300)")], &[vec![Some(text.to_owned())]]).end()
}

fn refuse(number: u32, message: &str) -> Tokens {
    Tokens::default().error(number, 16, message)
}
