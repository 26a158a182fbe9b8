//! Baselines of other targets: recording them, checking against them, and `diff`.

use std::fs;

use crate::Sandbox;
use crate::check::{KEEPS_SPACE, with_cases};
use crate::sandbox::XQDIFF;

const SNAPSHOT: &str = "snapshots/old/cases.toml.snap";

fn record(sandbox: &Sandbox, name: &str, target: &str) {
    sandbox.run(&["check", "cases.toml", "--target", target, "--baseline", name, "--update"]).exits(0);
}

#[test]
fn a_baseline_is_checked_later_without_its_target_or_its_files() {
    let sandbox = with_cases();
    record(&sandbox, "old", &format!("cmd:'{XQDIFF}' eval --batch --dialect without=parse.space.dropped"));
    assert!(!sandbox.read(SNAPSHOT).contains("--batch"), "a command's arguments may be secret");
    fs::remove_file(sandbox.path("cases.toml")).unwrap();
    sandbox.run(&["check", "--baseline", "old", "--target", KEEPS_SPACE]).exits(0).prints("2 agree");
    let finished = sandbox.run(&["check", "--baseline", "old"]).exits(1);
    finished.prints("blank (cases.toml): wrong value, against the baseline").prints("rule parse.space.dropped");
}

#[test]
fn only_a_target_of_the_same_kind_replaces_a_baseline() {
    let sandbox = with_cases();
    record(&sandbox, "old", &format!("cmd:'{XQDIFF}' eval --batch --dialect without=parse.space.dropped"));
    let recorded = sandbox.read(SNAPSHOT);
    assert_eq!(sandbox.run(&["check", "--baseline", "old"]).exits(1).stderr, "");
    sandbox.run(&["check", "cases.toml", "--baseline", "old", "--update"]).exits(2).complains("--target");
    let other = ["check", "cases.toml", "--baseline", "old", "--target", "reference", "--update"];
    assert_eq!(sandbox.run(&other[..6]).exits(1).stderr, "");
    sandbox.run(&other).exits(2).complains("delete the folder");
    assert_eq!(sandbox.read(SNAPSHOT), recorded);
    record(&sandbox, "old", &format!("cmd:'{XQDIFF}' eval --batch"));
    assert_ne!(sandbox.read(SNAPSHOT), recorded);
    record(&sandbox, "new", KEEPS_SPACE);
    record(&sandbox, "new", "reference");
}

#[test]
fn a_whole_baseline_has_the_scripts_of_the_built_in_one() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", "--baseline", "copy", "--update"]).exits(0);
    let finished = sandbox.run(&["diff", "reference", "copy"]).exits(0);
    assert!(!finished.stdout.contains("Only in"), "{}", finished.stdout);
    assert!(sandbox.path("snapshots/copy/generated/xml.snap").exists());
}

#[test]
fn a_later_releases_baseline_is_not_replaced_as_damaged() {
    let sandbox = with_cases();
    record(&sandbox, "old", "reference");
    sandbox.write(SNAPSHOT, sandbox.read(SNAPSHOT).replace("version = 1", "version = 2"));
    sandbox.run(&["check", "cases.toml", "--baseline", "old", "--update"]).exits(2).complains("version 2 is newer");
    assert!(sandbox.read(SNAPSHOT).contains("version = 2"));
}

#[test]
fn diff_shows_what_changed_between_two() {
    let sandbox = with_cases();
    record(&sandbox, "old", "reference");
    record(&sandbox, "new", KEEPS_SPACE);
    sandbox.run(&["diff", "old", "snapshots/old"]).exits(0).prints("2 agree");
    sandbox.run(&["diff", "old", "new"]).exits(1).prints("- rows = [[\"<a/>\", {}]]\n  + rows = [[\"<a>&#x20;</a>\"");
    sandbox.run(&["diff", "old", "absent"]).exits(2).complains("there is no baseline in snapshots");
    sandbox
        .run(&["diff", "old", "reference"])
        .exits(2)
        .prints("Only in old: 2 cases")
        .complains("nothing was compared");
}

#[test]
fn the_text_of_another_targets_error_counts_only_on_request() {
    let sandbox = with_cases();
    record(&sandbox, "old", &format!("cmd:'{XQDIFF}' eval --batch"));
    sandbox.write(SNAPSHOT, sandbox.read(SNAPSHOT).replace("unexpected end of input", "fin inattendue"));
    sandbox.run(&["check", "--baseline", "old"]).exits(0);
    sandbox.run(&["check", "--baseline", "old", "--messages"]).exits(1).prints("wrong error");
}

#[test]
#[cfg(unix)]
fn a_run_with_a_failed_case_or_no_answers_leaves_the_baseline() {
    let sandbox = with_cases();
    record(&sandbox, "old", &format!("cmd:'{XQDIFF}' eval --batch"));
    let before = sandbox.read(SNAPSHOT);
    for (answer, complaint) in [
        (r#"case $line in *"<a>'"*) exit;; esac; echo '{"rows": [["1"]]}'"#, "1 case got no answer"),
        (r#"echo '{"unsupported": "all"}'"#, "answered no case"),
    ] {
        sandbox.write("engine.sh", format!("while read -r line; do {answer}; done"));
        let update = ["check", "cases.toml", "--target", "cmd:sh engine.sh", "--baseline", "old", "--update"];
        sandbox.run(&update).exits(2).complains(complaint);
        assert_eq!(sandbox.read(SNAPSHOT), before);
    }
}

#[test]
fn no_snapshot_is_replaced_unless_all_can_be() {
    let sandbox = with_cases();
    record(&sandbox, "old", "reference");
    let before = sandbox.read(SNAPSHOT);
    sandbox.write("more/a.sql", "select 1");
    sandbox.write("snapshots/old/more", "a file where a folder must go");
    let update = ["check", "cases.toml", "more", "--target", KEEPS_SPACE, "--baseline", "old", "--update"];
    sandbox.run(&update).exits(2).complains("cannot write");
    assert_eq!(sandbox.read(SNAPSHOT), before);
    assert_eq!(sandbox.path("snapshots/old").read_dir().unwrap().count(), 2);
}

#[test]
fn a_baseline_that_is_absent_damaged_or_badly_named_is_refused_until_recorded() {
    let sandbox = with_cases();
    let check = ["check", "--baseline", "old"];
    sandbox.run(&check).exits(2).complains("there is no baseline");
    sandbox.run(&["check", "--baseline", "../old", "--update"]).exits(2).complains("cannot name a baseline");
    record(&sandbox, "old", "reference");
    let good = sandbox.read(SNAPSHOT);
    for (damaged, complaint) in [
        (good.replace("error = ", "<<<<<<< HEAD\nerror = "), "cases.toml.snap:15: "),
        (String::new(), "no snapshot of xqdiff's"),
    ] {
        sandbox.write(SNAPSHOT, damaged);
        sandbox.run(&check).exits(2).complains(complaint);
        record(&sandbox, "old", "reference");
        assert_eq!(sandbox.read(SNAPSHOT), good);
    }
}
