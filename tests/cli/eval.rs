//! `eval`, and the line protocol that it serves.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::Sandbox;
use crate::sandbox::Finished;

const BLANK: &str = "select cast('<a> </a>' as xml)";

#[test]
fn a_script_comes_from_a_file_an_argument_or_standard_input() {
    let script = "-- two rows\nselect cast('<a></a>' as xml), null; select 2";
    let sandbox = Sandbox::new();
    sandbox.write("a.sql", script);
    for finished in [
        sandbox.run(&["eval", "a.sql"]),
        sandbox.run(&["eval", "-e", script]),
        sandbox.run_with_input(&["eval"], script),
        sandbox.run_with_input(&["eval", "-"], script),
    ] {
        assert_eq!(finished.exits(0).stdout, "<a/>\tNULL\n2\n");
    }
    sandbox.run(&["eval", "absent.sql"]).exits(2).complains("cannot read absent.sql");
}

#[test]
fn a_script_may_be_saved_as_windows_tools_save_it() {
    let script = "SET NOCOUNT ON\r\nGO\r\nSELECT CAST(N'<é/>' AS XML)\r\nGO\r\n";
    let marked = format!("\u{FEFF}{script}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let code_page = script.chars().map(|c| u8::try_from(c).unwrap()).collect();
    for bytes in [utf16, code_page, marked.into_bytes()] {
        assert_eq!(Sandbox::new().run_with_input(&["eval"], bytes).exits(0).stdout, "<é/>\n");
    }
}

#[test]
fn the_status_tells_an_error_from_what_is_unsupported() {
    let sandbox = Sandbox::new();
    let refused = "select 1; select cast('<a>' as xml)";
    sandbox.run(&["eval", "-e", refused]).exits(1).prints("1\nMsg 9400: XML parsing: line 1, character 3");
    sandbox.run(&["eval", "--json", "-e", refused]).exits(1).prints(r#"{"rows":[["1"]],"error":{"number":9400,"#);
    sandbox.run(&["eval", "-e", "select 1 for xml path"]).exits(2).complains("unsupported: FOR XML");
    sandbox.run(&["eval", "--json", "-e", "select 1 for xml path"]).exits(2).prints(r#"{"unsupported":"FOR XML"#);
}

#[test]
fn a_syntax_error_is_shown_in_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("a.sql", "select 1\r\ngo\r\nselect N'語', ) + 1\r\n");
    let finished = sandbox.run(&["eval", "a.sql"]).exits(1).prints("Msg 102").complains("line 3, column 14");
    finished.complains("a.sql:3:14").complains("3 | select N'語', ) + 1\n  |               ^");
    sandbox.run(&["eval", "-e", "select ("]).exits(1).complains("line 1, column");
}

#[test]
fn an_explanation_has_the_rules_and_the_standard_answer() {
    let sandbox = Sandbox::new();
    let finished = sandbox.run(&["eval", "--explain", "-e", BLANK]).exits(0);
    let finished = finished.prints("<a/>\n\nA standard engine would answer:\n    <a> </a>\n");
    finished.prints("parse.space.dropped (documented)").prints("Source: https://learn.microsoft.com/sql/");

    let same = sandbox.run(&["eval", "--explain", "-e", "select cast('<a/>' as xml)"]).exits(0);
    assert!(!same.stdout.contains("standard engine"), "{}", same.stdout);

    let explained: Value =
        serde_json::from_str(&sandbox.run(&["eval", "--explain", "--json", "-e", BLANK]).stdout).unwrap();
    assert_eq!((&explained["rows"], &explained["w3c"]["rows"]), (&json!([["<a/>"]]), &json!([["<a> </a>"]])));
    assert!(explained["rules"].as_array().unwrap().iter().any(|rule| rule["id"] == "parse.space.dropped"));
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let sandbox = Sandbox::new();
    let is_coloured = |variables: &[&str]| {
        let mut command = sandbox.command(&["eval", "-e", "select null"]);
        Finished::of(command.envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\u{1B}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_bad_line_is_answered_and_the_batch_goes_on() {
    let input =
        b"\xEF\xBB\xBF{\"sql\":\"select 1\",\"id\":7}\r\nnonsense\n{}\n\n{\"sql\":\"\xFF\"}\n{\"sql\":\"select\\n2\"}";
    let finished = Sandbox::new().run_with_input(&["eval", "--batch"], input).exits(0);
    let answers: Vec<Value> = finished.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let [first, bad @ .., last] = &answers[..] else { panic!("{answers:?}") };
    assert_eq!((first, last), (&json!({"rows": [["1"]]}), &json!({"rows": [["2"]]})));
    assert_eq!(bad.iter().map(|answer| answer["unsupported"].is_string()).collect::<Vec<_>>(), [true; 3]);
}

#[test]
fn a_batch_is_answered_before_it_ends_even_with_half_a_request_waiting() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&["eval", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut requests, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (sent, cell) in [("{\"sql\":\"select 1\"}\n{\"sql\":", "1"), ("\"select 2\"}\n", "2")] {
        requests.write_all(sent.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), json!({"rows": [[cell]]}).to_string());
    }
    drop(requests);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_script_in_place_of_a_file_gets_a_hint() {
    Sandbox::new().run(&["eval", "select 1"]).exits(2).complains("put -e before it");
}
