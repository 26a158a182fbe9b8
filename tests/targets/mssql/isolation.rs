use std::sync::Arc;
use std::thread;

use xqdiff_harness::target::Target;
use xqdiff_harness::target::mssql::Mssql;
use xqdiff_reference::Outcome;

use super::{TRUST, TYPED, open, open_with, patient};
use crate::tds::{Behaviour, HOME, Server};
use crate::{assert_fails, rows, run};

pub(super) fn starts_each_case_afresh(target: &mut dyn Target) {
    assert_eq!(run(target, TYPED), rows(&["7"]));
    let failed = run(target, &format!("{TYPED}\nGO\nselect 1 / 0\nGO\ncreate table never (n int)")).unwrap();
    assert_eq!(failed.error().map(|error| error.number), Some(8134));
    assert_eq!(run(target, &format!("{TYPED}\nGO\ndrop table t")), rows(&["7"]));
    assert_eq!(run(target, "set quoted_identifier off"), rows(&[]));
    assert_eq!(run(target, TYPED), rows(&["7"]));
}

/// A server that refuses CREATE DATABASE, and has a table of somebody else's.
fn shared_server() -> Arc<Server> {
    let server = Server::start(Behaviour { creates_databases: false, ..Behaviour::default() });
    server.state().prepare("create table orders (n int) insert into orders values (1)");
    server
}

fn open_shared(server: &Server) -> Mssql {
    open_with(server, &format!("{TRUST};Database={HOME}"), &patient()).unwrap()
}

#[test]
fn each_job_has_one_connection_and_one_database_until_it_ends() {
    let server = Server::start(Behaviour::default());
    let mut jobs = [open(&server), open(&server)];
    for job in [0, 1, 0, 1] {
        assert_eq!(run(&mut jobs[job], TYPED), rows(&["7"]));
        assert_eq!(server.state().objects(), [""; 0]);
    }
    assert_eq!(server.state().logins, 2);
    assert_eq!(server.state().databases().len(), 4);
    drop(jobs);
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn no_case_sees_what_an_earlier_one_did() {
    starts_each_case_afresh(&mut open(&Server::start(Behaviour::default())));
    starts_each_case_afresh(&mut open_shared(&shared_server()));
}

#[test]
fn a_script_with_unknown_effects_costs_its_database() {
    let server = Server::start(Behaviour::default());
    let mut target = open(&server);
    let before = server.state().databases();
    run(&mut target, "exec ('create table t (n int)')").unwrap();
    assert_eq!(run(&mut target, TYPED), rows(&["7"]));
    let after = server.state().databases();
    assert!(after.len() == before.len() && after != before, "{before:?}, then {after:?}");
}

#[test]
fn the_objects_of_others_are_never_touched() {
    let server = shared_server();
    let mut target = open_shared(&server);
    for script in [
        "drop table orders",
        "create table dbo.ORDERS (n int)",
        "insert into [orders] values (2)",
        "delete from orders",
        "drop database shop",
    ] {
        assert!(matches!(run(&mut target, script), Ok(Outcome::Unsupported(_))), "{script}");
        assert!(!server.state().batches.iter().any(|batch| batch == script), "{script}");
    }
    assert_eq!(run(&mut target, "select n from orders"), rows(&["1"]));
    drop(target);
    assert_eq!(server.state().objects(), ["shop.orders"]);
}

#[test]
fn jobs_take_turns_in_a_shared_database() {
    let server = shared_server();
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| {
                let mut target = open_shared(&server);
                (0..5).for_each(|_| assert_eq!(run(&mut target, TYPED), rows(&["7"])));
            });
        }
    });
    assert_eq!(server.state().objects(), ["shop.orders"]);
}

#[test]
fn a_lost_connection_leaves_nothing_in_a_shared_database() {
    let server = shared_server();
    let mut target = open_shared(&server);
    assert_fails(run(&mut target, &format!("{TYPED} /* Drop */")), "the target broke");
    assert_eq!(server.state().objects(), ["shop.c", "shop.orders", "shop.t"]);
    drop(target);
    assert_eq!(server.state().objects(), ["shop.orders"]);
}

#[test]
fn a_shared_database_must_be_named_and_its_collation_is_reported() {
    let server = shared_server();
    assert_fails(open_with(&server, TRUST, &patient()), "name a database to work in");
    assert!(open_shared(&server).version().unwrap().ends_with(", collation Finnish_Swedish_CS_AS"));
}
