//! `check` against written answers, the reference and its baseline.

use std::fs;

use crate::Sandbox;

pub(crate) const CASES: &str = r#"version = 1

[[case]]
name = "blank"
rules = ["parse.space.dropped"]
sql = "select cast('<a> </a>' as xml), null"
rows = [["<a/>", {}]]

[[case]]
name = "unclosed"
sql = "select cast('<a>' as xml)"
error = 9400
"#;

pub(crate) const KEEPS_SPACE: &str = "reference:without=parse.space.dropped";

pub(crate) fn with_cases() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cases.toml", CASES);
    sandbox
}

#[test]
fn the_built_in_baseline_holds_in_an_empty_folder() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check"]).exits(0).prints(" agree\n");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn a_changed_rule_is_a_diff_under_the_name_of_its_case() {
    let finished = with_cases().run(&["check", "cases.toml", "--target", KEEPS_SPACE]).exits(1);
    insta::assert_snapshot!(finished.stdout, @r#"
    blank (cases.toml): wrong value, against the written answer
      | select cast('<a> </a>' as xml), null
      - rows = [["<a/>", {}]]
      + rows = [["<a>&#x20;</a>", {}]]
      rule parse.space.dropped: Text that is all white space is dropped.

    2 cases: 1 agree, 1 differ
    "#);
}

#[test]
fn another_dialect_does_not_pass_for_the_reference() {
    let sandbox = with_cases();
    sandbox.run(&["check", "cases.toml", "--dialect", "w3c"]).exits(1).prints("1 differ");
    sandbox.run(&["check", "cases.toml", "--dialect", "w3c", "--target", "reference:w3c"]).exits(0).prints("2 agree");
    for other in [["--dialect", "w3c"], ["--target", KEEPS_SPACE]] {
        sandbox.run(&[&["check", "--update"], &other[..]].concat()).exits(2).complains("--baseline NAME");
    }
    assert!(!sandbox.path("snapshots").exists());
}

#[test]
fn a_case_must_show_the_rules_that_it_names() {
    let sandbox = with_cases();
    sandbox.run(&["check", "cases.toml"]).exits(0).prints("2 cases: 2 agree");
    sandbox.write("cases.toml", CASES.replace("parse.space.dropped", "parse.cdata"));
    sandbox.run(&["check", "cases.toml"]).exits(1).prints("not in the trace: parse.cdata");
}

#[test]
fn an_update_never_makes_a_wrong_written_answer_pass() {
    let sandbox = Sandbox::new();
    let wrong = CASES.replace("9400", "9401");
    sandbox.write("cases.toml", &wrong);
    sandbox.run(&["check", "cases.toml", "--update"]).exits(1).complains("never changes a corpus file");
    assert_eq!(sandbox.read("cases.toml"), wrong);
    sandbox.run(&["check", "cases.toml"]).exits(1).prints("- error = 9401\n  + error = 9400");
}

#[test]
fn a_script_is_held_to_its_snapshot_until_that_is_updated() {
    let sandbox = Sandbox::new();
    let snapshot = "snapshots/reference/queries/a.sql.snap";
    sandbox.write("queries/a.sql", "select 1\nselect 2 + 2\n");
    sandbox.run(&["check", "queries"]).exits(2).complains("nothing was compared").complains("--update");
    sandbox.run(&["check", "queries", "--update"]).exits(0).prints("1 file changed");
    sandbox.run(&["check", "./queries/../queries/a.sql", "--update"]).exits(0).prints("0 files changed");

    sandbox.write(snapshot, sandbox.read(snapshot).replace(r#"["4"]"#, r#"["5"]"#));
    sandbox.run(&["check", "queries"]).exits(1).prints("  -     [\"5\"],\n  +     [\"4\"],\n");
    sandbox.run(&["check", "queries", "--update"]).exits(0);

    for file in ["queries/a.sql", snapshot] {
        sandbox.write(file, sandbox.read(file).replace('\n', "\r\n"));
    }
    sandbox.run(&["check", "queries"]).exits(0).prints("1 case: 1 agree");
}

#[test]
fn an_update_removes_orphans_and_keeps_the_snapshots_of_other_files() {
    let sandbox = with_cases();
    sandbox.write("corpus/gone.toml", CASES);
    sandbox.run(&["check", ".", "--update"]).exits(0);
    fs::remove_file(sandbox.path("corpus/gone.toml")).unwrap();
    fs::remove_file(sandbox.path("cases.toml")).unwrap();
    sandbox.run(&["check"]).exits(1).prints("gone.toml.snap: this snapshot belongs to no suite");
    sandbox.run(&["check", "--update"]).exits(0);
    assert!(!sandbox.path("snapshots/reference/corpus/gone.toml.snap").exists());
    assert!(sandbox.path("snapshots/reference/cases.toml.snap").exists());
}

#[test]
fn a_case_that_only_the_snapshot_has_is_named() {
    let sandbox = with_cases();
    sandbox.run(&["check", "cases.toml", "--update"]).exits(0);
    sandbox.write("cases.toml", CASES.replace("unclosed", "renamed"));
    let finished = sandbox.run(&["check", "cases.toml"]).exits(1);
    finished.prints("renamed (cases.toml): the baseline has no").prints("unclosed (cases.toml): only the baseline");
}

#[test]
fn known_differences_are_generated_accepted_and_reported_once_gone() {
    let sandbox = with_cases();
    let check = ["check", "cases.toml", "--known", "known.toml", "--target", KEEPS_SPACE];
    sandbox.run(&check).exits(2).complains("cannot read known.toml");
    sandbox.run(&[&check[..], &["--update-known"]].concat()).exits(0);
    assert!(sandbox.read("known.toml").contains(r#"rule = "parse.space.dropped""#));
    assert_eq!(sandbox.run(&check).exits(0).prints("1 agree, 1 known").stderr, "");
    sandbox.run(&check[..4]).exits(0).complains("on line 3 did not occur");
}

#[test]
fn what_holds_no_cases_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("notes/a.txt", "select 1");
    sandbox.write("empty.toml", "version = 1");
    sandbox.write("bad.toml", CASES.replace("error", "eror"));
    sandbox.run(&["check", "notes"]).exits(2).complains("notes is no .toml or .sql file");
    sandbox.run(&["check", "absent.sql"]).exits(2).complains("cannot read absent.sql");
    sandbox.run(&["check", "empty.toml"]).exits(2).complains("nothing was compared");
    sandbox.run(&["check", "bad.toml"]).exits(2).complains("bad.toml:12: unknown field `eror`");
}

#[test]
fn unsupported_agrees_only_where_it_is_the_written_answer() {
    let sandbox = with_cases();
    sandbox.write("x.sql", "select 1 as a for xml path");
    sandbox.run(&["check", "x.sql", "--update"]).exits(2).complains("answered no case");
    sandbox.run(&["check", "x.sql", "cases.toml", "--update"]).exits(0);
    sandbox.run(&["check", "x.sql"]).exits(2).prints("1 case: 1 skipped").complains("nothing was compared");
    sandbox.run(&["diff", "snapshots/reference", "snapshots/reference"]).exits(0).prints("2 agree, 1 skipped");

    sandbox.write("x.toml", "[[case]]\nname = 'x'\nsql = 'select 1 as a for xml path'\nunsupported = 'FOR'");
    sandbox.run(&["check", "x.toml", "--update"]).exits(0);
    sandbox.run(&["check", "x.toml"]).exits(0).prints("1 case: 1 agree");
}
