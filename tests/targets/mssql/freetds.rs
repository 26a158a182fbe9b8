//! Checks the test server with an independent client, so that it and our client cannot share a mistake.

use std::io::{Seek, Write};
use std::process::Command;

use chrono::NaiveDateTime;

use super::answers::VALUES;
use crate::tds::{Behaviour, PASSWORD, Server, USER};

/// What `tsql` prints for the batches, on standard output and on standard error.
fn tsql(server: &Server, encryption: &str, batches: &[String]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let settings = folder.path().join("freetds.conf");
    let address = format!("host = 127.0.0.1\nport = {}", server.port);
    let text = format!("[global]\n{address}\n[test]\n{address}\ntds version = 7.4\nencryption = {encryption}\n");
    std::fs::write(&settings, text).unwrap();
    let mut input = tempfile::tempfile().unwrap();
    input.write_all((batches.join("\ngo\n") + "\ngo\n").as_bytes()).and_then(|()| input.rewind()).unwrap();

    let mut command = Command::new("tsql");
    command.args(["-S", "test", "-U", USER, "-P", PASSWORD, "-J", "UTF-8", "-o", "fhq", "-t", "|"]);
    command.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path))).env("FREETDSCONF", &settings);
    let output = command.stdin(input).output().expect("FreeTDS's tsql is installed");
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// It has its own spelling of floats and bytes, and shows times to the minute.
fn as_tsql_prints(ty: &str, cell: &str) -> String {
    let moment = |text: &str| {
        let (moment, _) = NaiveDateTime::parse_and_remainder(text, "%Y-%m-%dT%H:%M").unwrap();
        moment.format("%b %e %-Y %I:%M%p").to_string()
    };
    match (ty, cell) {
        ("real", "0.10000000149011612") => "0.100000001".to_owned(),
        ("float", "-1.5e300") => "-1.5000000000000001e+300".to_owned(),
        ("date", _) => moment(&format!("{cell}T00:00")),
        _ if ty.starts_with("time") => moment(&format!("1900-01-01T{cell}")),
        _ if ty.contains("datetime") => moment(cell),
        _ if ty.contains("binary") => cell[2..].to_lowercase(),
        _ => cell.to_owned(),
    }
}

#[test]
#[ignore = "needs FreeTDS's tsql; .ci/peers runs it"]
fn freetds_reads_every_type() {
    let batches = VALUES.map(|(ty, value, _)| format!("select cast({value} as {ty}), cast(null as {ty})"));
    for (encryption, payload) in [("require", 4088), ("request", 4088), ("off", 7)] {
        let (rows, errors) = tsql(&Server::start(Behaviour { payload, ..Behaviour::default() }), encryption, &batches);
        let expected = VALUES.map(|(ty, _, cell)| as_tsql_prints(ty, cell) + "|NULL");
        assert_eq!(rows.lines().collect::<Vec<_>>(), expected, "encryption {encryption}: {errors}");
    }
}

#[test]
#[ignore = "needs FreeTDS's tsql; .ci/peers runs it"]
fn freetds_reads_the_rows_before_an_error() {
    let (rows, errors) = tsql(&Server::start(Behaviour::default()), "require", &["select 5 select 1 / 0".into()]);
    assert_eq!(rows, "5\n");
    assert!(errors.contains("Msg 8134 (severity 16, state 1)") && errors.contains("Divide by zero"), "{errors}");
}
