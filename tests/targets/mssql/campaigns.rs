//! The command itself, with `--target mssql`.

use std::fs;
use std::process::{Child, Command, Output, Stdio};

use tempfile::TempDir;

use super::TRUST;
use crate::tds::{Behaviour, Fault, HOME, PASSWORD, Server, VERSION};

/// The command in a folder, with the server's address and nothing that the default address could use.
fn xqdiff(folder: &TempDir, connection: &str, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xqdiff"));
    command.args(arguments.split(' ')).args(["--target", "mssql", "--timeout", "120"]).current_dir(folder);
    command.env("XQDIFF_MSSQL", connection).env_remove("MSSQL_SA_PASSWORD");
    command
}

/// Checks the status, and that the password is nowhere. Gives all that was printed.
#[track_caller]
fn ended(output: Output, status: i32, folder: &TempDir) -> String {
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{printed}");
    // The part before the first character that a format would escape.
    let secret = PASSWORD.split(';').next().unwrap();
    assert!(!printed.contains(secret), "{printed}");
    let mut paths = vec![folder.path().to_owned()];
    while let Some(path) = paths.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => assert!(!fs::read_to_string(&path).unwrap().contains(secret), "{}", path.display()),
        }
    }
    printed
}

#[track_caller]
fn run(server: &Server, arguments: &str, status: i32) -> (String, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let output = xqdiff(&folder, &server.connection(TRUST), arguments).output().unwrap();
    (ended(output, status, &folder), folder)
}

fn summary(folder: &TempDir) -> serde_json::Value {
    serde_json::from_slice(&fs::read(folder.path().join("xqdiff-out/summary.json")).unwrap()).unwrap()
}

#[test]
fn an_honest_server_gives_no_finding() {
    let server = Server::start(Behaviour::default());
    let (printed, folder) = run(&server, "fuzz --cases 300 --jobs 2", 0);
    assert!(printed.contains(VERSION) && !printed.contains(" failed"), "{printed}");
    let generator = xqdiff::Generator::new(0, &[]);
    let refusals = (0..300).filter(|&index| generator.case(index).request().sql.contains("RAISERROR(")).count();
    assert!(refusals > 0 && printed.contains(&format!(" {} agree, {refusals} skipped", 300 - refusals)), "{printed}");
    assert_eq!(summary(&folder)["cases"], 300);
    assert!(summary(&folder).to_string().contains(VERSION));
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn an_honest_server_passes_the_corpus() {
    let (server, folder) = (Server::start(Behaviour::default()), tempfile::tempdir().unwrap());
    let mut command = xqdiff(&folder, &server.connection(TRUST), "check");
    // The files with the most types, objects and options.
    command.args(
        ["convert", "methods", "script"].map(|name| format!("{}/corpus/{name}.toml", env!("CARGO_MANIFEST_DIR"))),
    );
    assert!(ended(command.output().unwrap(), 0, &folder).contains(" agree"));
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn a_lie_is_found_and_named() {
    let dialect = "without=parse.space.dropped".parse().unwrap();
    let (printed, _) =
        run(&Server::start(Behaviour { dialect, ..Behaviour::default() }), "fuzz --cases 300 --only xml", 1);
    assert!(printed.contains("parse.space.dropped"), "{printed}");
}

#[test]
fn a_case_that_kills_the_server_twice_is_a_finding() {
    let fault = |batch: &str| batch.contains("<!--").then_some(Fault::Crash);
    let server = Server::start(Behaviour { fault, ..Behaviour::default() });
    let (printed, folder) = run(&server, "fuzz --cases 100 --only xml --budget 20", 1);
    assert!(printed.contains("Msg 3624"), "{printed}");
    assert_eq!(summary(&folder)["cases"], 100);
}

#[test]
fn a_server_that_stays_away_ends_the_run_with_its_results_saved() {
    let (server, folder) = (Server::start(Behaviour::default()), tempfile::tempdir().unwrap());
    let running = spawn(xqdiff(&folder, &server.connection(TRUST), "fuzz --time 1h --jobs 1 --wait 2"));
    server.wait_until(|state| state.batches.len() > 500);
    server.state().is_away = true;
    let printed = ended(running.wait_with_output().unwrap(), 2, &folder);
    assert!(printed.contains("cannot be reached") && printed.contains("could not drop database xqdiff_"), "{printed}");
    assert!(summary(&folder)["cases"].as_u64().unwrap() > 0);
}

#[test]
fn a_wait_is_told_once() {
    let server = Server::start(Behaviour::default());
    server.state().is_away = true;
    let (printed, _) = run(&server, "fuzz --jobs 2 --wait 2", 2);
    assert_eq!(printed.matches(&format!("waiting for 127.0.0.1:{}: ", server.port)).count(), 1, "{printed}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_drops_the_scratch_databases() {
    let (server, folder) = (Server::start(Behaviour::default()), tempfile::tempdir().unwrap());
    let running = spawn(xqdiff(&folder, &server.connection(TRUST), "fuzz --time 1h --jobs 2"));
    server.wait_until(|state| state.databases().len() == 4 && state.batches.len() > 500);
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", running.id())]).status().unwrap().success());
    ended(running.wait_with_output().unwrap(), 2, &folder);
    assert_eq!(server.state().databases(), ["master", HOME]);
}

#[test]
fn an_unknown_key_is_refused_before_any_connection() {
    let (server, folder) = (Server::start(Behaviour::default()), tempfile::tempdir().unwrap());
    let output = xqdiff(&folder, &server.connection("Encript=false"), "fuzz").output().unwrap();
    assert!(ended(output, 2, &folder).starts_with("error: XQDIFF_MSSQL has the unknown key `Encript`"));
    assert_eq!(server.state().logins, 0);
}

fn spawn(mut command: Command) -> Child {
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}
