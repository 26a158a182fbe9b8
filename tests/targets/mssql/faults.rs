use std::thread;
use std::time::Duration;

use xqdiff_harness::target::{Failure, Settings};

use super::{TRUST, TYPED, open, open_with, patient};
use crate::tds::{Behaviour, Fault, HOME, Server};
use crate::{assert_fails, rows, run};

#[test]
fn a_fault_fails_one_case_and_leaves_nothing_behind() {
    let server = Server::start(Behaviour::default());
    let mut target = open(&server);
    for (fault, message) in [
        ("Drop", "the target broke"),
        ("Garble", "the target broke: Protocol error"),
        ("Crash", "the target broke: Msg 3624"),
        ("Flood", "past the answer size limit of 64 MiB"),
    ] {
        assert_fails(run(&mut target, &format!("{TYPED} /* {fault} */")), message);
        assert_eq!(run(&mut target, TYPED), rows(&["7"]), "after {fault}");
    }
    drop(target);
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn a_stall_fails_one_case() {
    let server = Server::start(Behaviour::default());
    let mut target = open_with(&server, TRUST, &Settings { timeout: Duration::from_secs(2), ..patient() }).unwrap();
    assert_eq!(run(&mut target, "select 1 /* Stall */"), Err(Failure::TimedOut));
    assert_eq!(run(&mut target, "select 2"), rows(&["2"]));
}

#[test]
fn a_fault_while_cleaning_up_costs_no_answer() {
    let fault = |batch: &str| batch.starts_with("drop table").then_some(Fault::Drop);
    let mut target = open(&Server::start(Behaviour { fault, ..Behaviour::default() }));
    assert_eq!([run(&mut target, TYPED), run(&mut target, TYPED)], [rows(&["7"]), rows(&["7"])]);
}

#[test]
fn a_server_that_stays_away_ends_the_run() {
    let server = Server::start(Behaviour::default());
    let mut target = open_with(&server, TRUST, &Settings { wait: Duration::from_secs(2), ..patient() }).unwrap();
    assert_fails(run(&mut target, "select 1 /* Vanish */"), "the target broke");
    assert_fails(run(&mut target, "select 2"), "the target cannot be reached");

    server.state().is_away = false;
    drop(target);
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn an_interrupt_ends_a_wait_and_still_cleans_up() {
    let (server, settings) = (Server::start(Behaviour::default()), patient());
    let mut target = open_with(&server, TRUST, &settings).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| {
            server.wait_until(|state| state.faults == 1);
            settings.interrupt.raise();
        });
        assert_eq!(run(&mut target, "select 1 /* Stall */"), Err(Failure::Interrupted));
    });
    drop(target);
    assert_eq!(server.state().databases(), ["master", HOME]);
}
