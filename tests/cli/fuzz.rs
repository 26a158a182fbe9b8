//! `fuzz` and `merge`: findings, reports, shards, resumption, and the folder.

use serde_json::Value;

use crate::Sandbox;
use crate::sandbox::Finished;

const SPACE: &str = "parse.space.dropped";
const PLANTED: &str = "reference:without=parse.space.dropped,serialize.whitespace.protect";

/// A campaign over the xml family.
fn fuzz(sandbox: &Sandbox, target: &str, more: &str) -> Finished {
    let arguments = ["fuzz", "--only", "xml", "--target", target].into_iter().chain(more.split(' '));
    sandbox.run(&arguments.collect::<Vec<_>>())
}

fn summary(sandbox: &Sandbox, folder: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("{folder}/summary.json"))).unwrap()
}

/// A summary without what depends on how the campaign was run.
fn substance(sandbox: &Sandbox, folder: &str) -> Value {
    let mut summary = summary(sandbox, folder);
    summary.as_object_mut().unwrap().retain(|key, _| key != "seconds" && key != "shards");
    summary
}

#[test]
fn the_reference_alone_breaks_no_law() {
    let sandbox = Sandbox::new();
    sandbox.run(&["fuzz", "--time", "0.2s"]).exits(0).prints("a second").prints(" 0 broken").prints("exercised");
    assert!(summary(&sandbox, "xqdiff-out")["cases"].as_u64() > Some(0));
}

#[test]
fn a_planted_switch_is_one_finding_that_runs_and_becomes_a_corpus_case() {
    let sandbox = Sandbox::new();
    let target = format!("reference:without={SPACE}");
    fuzz(&sandbox, &target, "--cases 300 --out out").exits(1).prints("1 finding in 300 cases");
    let finding = &summary(&sandbox, "out")["findings"][0];
    assert_eq!(finding["rules"], serde_json::json!([SPACE]));
    assert!(finding["count"].as_u64() > Some(1) && finding["sql"].as_str().unwrap().len() < 60, "{finding}");

    let file = format!("out/findings/{SPACE}.sql");
    assert!(["-- Expected:", "-- Actual:", "-- Rule:"].iter().all(|label| sandbox.read(&file).contains(label)));
    let answer = |dialect| -> Value {
        serde_json::from_str(&sandbox.run(&["eval", "--json", &file, "--dialect", dialect]).stdout).unwrap()
    };
    assert_eq!(answer("server"), finding["expected"]);
    assert_eq!(answer(&target["reference:".len()..]), finding["actual"]);
    assert!(sandbox.read("out/junit.xml").contains("failures=\"1\""));

    let case = sandbox.run(&["eval", "--as-case", &file]).exits(0).stdout;
    assert!(!case.contains("Expected"), "{case}");
    sandbox.write("mine.toml", case);
    sandbox.run(&["check", "mine.toml"]).exits(0);
    sandbox.run(&["check", "mine.toml", "--target", &target]).exits(1).prints(SPACE);
}

#[test]
fn jobs_shards_and_resumption_change_nothing() {
    let sandbox = Sandbox::new();
    fuzz(&sandbox, PLANTED, "--cases 400 --seed 5 --jobs 1 --out whole").exits(1);
    fuzz(&sandbox, PLANTED, "--cases 400 --seed 5 --jobs 3 --out jobs").exits(1);
    for shard in 1..=3 {
        fuzz(&sandbox, PLANTED, &format!("--cases 400 --seed 5 --shard {shard}/3 --out {shard}"));
    }
    sandbox.run(&["merge", "3", "1", "2", "--out", "merged"]).exits(1).prints("in 400 cases");
    fuzz(&sandbox, PLANTED, "--cases 150 --seed 5 --out resumed");
    fuzz(&sandbox, PLANTED, "--cases 400 --resume --out resumed").exits(1);
    for folder in ["jobs", "merged", "resumed"] {
        assert_eq!(substance(&sandbox, folder), substance(&sandbox, "whole"), "{folder}");
    }
}

#[test]
fn only_parts_of_one_campaign_are_merged_or_resumed() {
    let sandbox = Sandbox::new();
    fuzz(&sandbox, "reference", "--cases 20 --shard 1/2 --out a").exits(0);
    fuzz(&sandbox, "reference", "--cases 20 --shard 2/2 --seed 9 --out b").exits(0);
    sandbox.run(&["merge", "a", "b", "--out", "c"]).exits(2).complains("seed 9, not 0");
    sandbox.run(&["merge", "a", "a", "--out", "c"]).exits(2).complains("overlaps");
    sandbox.run(&["merge", "a", "none", "--out", "c"]).exits(2).complains("no campaign in none");
    sandbox.run(&["merge", "a", "--out", "c"]).exits(2).complains("shard 2/2 is missing; run each shard");
    fuzz(&sandbox, "reference", "--cases 20 --shard 2/2 --out b").exits(0);
    sandbox.run(&["merge", "c", "b", "--out", "c"]).exits(0).prints("in 20 cases");
    sandbox.run(&["merge", "./c", "a", "b", "--out", "c"]).exits(0).prints("in 20 cases");
    fuzz(&sandbox, "reference", "--resume --out c").exits(2).complains("it has been merged; resume each shard");
    fuzz(&sandbox, "reference", "--resume --seed 1 --out a").exits(2).complains("seed 0, not 1");
    fuzz(&sandbox, PLANTED, "--resume --out a").exits(2).complains("target reference, not");
    sandbox.write("a/campaign.json", r#"{"version": 2}"#);
    fuzz(&sandbox, "reference", "--resume --out a").exits(2).complains("version 2 is newer");
}

#[test]
fn known_differences_pass_and_new_ones_fail() {
    let sandbox = Sandbox::new();
    let one = format!("reference:without={SPACE}");
    fuzz(&sandbox, &one, "--cases 300 --known known.toml --update-known").exits(0);
    fuzz(&sandbox, &one, "--cases 300 --seed 2 --known known.toml")
        .exits(0)
        .prints(" differ\nKnown ")
        .prints("No new findings");
    fuzz(&sandbox, PLANTED, "--cases 300 --known known.toml").exits(1).prints("serialize.whitespace.protect");
    fuzz(&sandbox, "reference", "--cases 20 --known known.toml").exits(0).complains("did not occur");
}

#[test]
fn a_removed_entry_accepts_nothing_after_a_merge_or_a_resumption() {
    let sandbox = Sandbox::new();
    let one = format!("reference:without={SPACE}");
    sandbox.write("known.toml", format!("[[known]]\nrule = '{SPACE}'\nreason = 'r'"));
    sandbox.write("empty.toml", "");
    fuzz(&sandbox, &one, "--cases 300 --known known.toml --out a").exits(0);
    sandbox.run(&["merge", "a", "--out", "b"]).exits(0);
    sandbox.run(&["merge", "a", "--out", "b", "--known", "empty.toml"]).exits(1).prints(SPACE);
    fuzz(&sandbox, &one, "--resume --known empty.toml --out a").exits(1).prints(SPACE);
    fuzz(&sandbox, &one, "--resume --known known.toml --out a").exits(0);
}

#[test]
#[cfg(unix)]
fn each_crash_is_a_finding_that_is_accepted_alone_and_by_hand() {
    let sandbox = Sandbox::new();
    let crashes = r#"*CDATA*) echo "no section at $$" >&2; exit;; *'<!--'*) echo no comment >&2; exit;;"#;
    let answer = r#"echo '{"unsupported": "all"}'"#;
    let answer = format!("*'<?'*) echo '{{\"rows\": []}}';; *) {answer};;");
    sandbox.write("engine.sh", format!("while read -r line; do case $line in {crashes} {answer} esac; done"));
    let run = |more| fuzz(&sandbox, "cmd:sh engine.sh", &format!("--cases 200 --budget 20 --known known.toml{more}"));
    let [section, comment] = ["no section at", "no comment"].map(|words| format!("the target breaks down: {words}"));
    run(" --update-known").exits(1).prints(&section).prints(&comment).complains("by hand");
    let known = sandbox.read("known.toml");
    assert!(!known.contains("breaks down"), "{known}");
    sandbox.write("known.toml", format!("{known}\n[[known]]\nsignature = '{section}'\nreason = 'r'"));
    assert!(!run("").exits(1).prints(&comment).stdout.contains(&section));
}

#[test]
#[cfg(unix)]
fn failures_that_are_no_finding_show_a_cause() {
    let sandbox = Sandbox::new();
    let answers = r#"for n in 1 2 3 4; do read -r line; echo '{"unsupported": "all"}'; done"#;
    sandbox.write("engine.sh", format!("{answers}; read -r line; echo worn out >&2"));
    let finished = fuzz(&sandbox, "cmd:sh engine.sh", "--cases 20 --jobs 1");
    finished.prints("Failed   for example, the target broke").prints("worn out");
}

#[test]
fn a_new_campaign_removes_only_its_own_files() {
    let sandbox = Sandbox::new();
    fuzz(&sandbox, PLANTED, "--cases 300 --out out").exits(1);
    let (edited, untouched) = (format!("out/findings/{SPACE}.sql"), "out/findings/serialize.whitespace.protect.sql");
    let note = sandbox.read(&edited) + "-- mine\n";
    sandbox.write(&edited, &note);
    sandbox.write("out/findings/copy.sql", sandbox.read(untouched));
    fuzz(&sandbox, PLANTED, "--cases 300 --out out").exits(1);
    fuzz(&sandbox, "reference", "--cases 20 --out out").exits(0);
    assert_eq!(sandbox.read(&edited), note);
    assert!(sandbox.path("out/findings/copy.sql").exists() && !sandbox.path(untouched).exists());
    sandbox.run(&["merge", "out/previous", "--out", "restored"]).exits(1).prints(SPACE);

    sandbox.write("theirs/report.html", "mine");
    fuzz(&sandbox, "reference", "--cases 20 --out theirs").exits(2).complains("report.html is not part of a campaign");
    assert_eq!(sandbox.read("theirs/report.html"), "mine");
}

#[test]
fn a_folder_that_cannot_be_written_or_a_target_that_cannot_start_damages_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    fuzz(&sandbox, "reference", "--cases 20 --out file/out").exits(2).complains("cannot write file/out");
    fuzz(&sandbox, "reference", "--cases 20 --out file").exits(2).complains("cannot write file: not a directory");
    fuzz(&sandbox, PLANTED, "--cases 100 --out out").exits(1);
    let before = summary(&sandbox, "out");
    fuzz(&sandbox, "cmd:./no-such-engine", "--out out").exits(2).complains("cannot be reached");
    assert_eq!(summary(&sandbox, "out"), before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_ends_the_campaign_and_leaves_it_resumable() {
    let sandbox = Sandbox::new();
    fuzz(&sandbox, PLANTED, "--cases 100 --out out").exits(1);
    std::fs::remove_file(sandbox.path("out/report.html")).unwrap();
    std::os::unix::fs::symlink("/dev/full", sandbox.path("out/report.html")).unwrap();
    fuzz(&sandbox, PLANTED, "--time 1h --resume --out out").exits(2).complains("No space left").prints(SPACE);
    std::fs::remove_file(sandbox.path("out/report.html")).unwrap();
    fuzz(&sandbox, PLANTED, "--cases 100 --resume --out out").exits(1).prints(SPACE);
}

#[test]
#[cfg(unix)]
fn a_signal_loses_nothing() {
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::new();
    for (signal, status) in [("INT", Some(2)), ("TERM", Some(2)), ("KILL", None)] {
        let arguments = ["fuzz", "--only", "xml", "--target", PLANTED, "--time", "10m", "--out", signal];
        let mut child = sandbox.command(&arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let saved = |name: &str| sandbox.path(&format!("{signal}/{name}")).exists();
        while !(saved(&format!("findings/{SPACE}.sql")) && saved("summary.json")) && child.try_wait().unwrap().is_none()
        {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let second = fuzz(&sandbox, PLANTED, &format!("--cases 1 --out {signal}"));
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), status);
        second.exits(2).complains("another campaign is running");

        let stopped = summary(&sandbox, signal);
        assert!(stopped["unfinished"].is_string() && saved(&format!("findings/{SPACE}.sql")));
        // One job may have run ahead of another, so the count does not tell how far the campaign got.
        let ledger: Value = serde_json::from_str(&sandbox.read(&format!("{signal}/campaign.json"))).unwrap();
        let done = ledger["shards"]["1/1"]["done"].as_array().unwrap();
        let cases = done.last().unwrap()["end"].as_u64().unwrap() + 50;
        fuzz(&sandbox, PLANTED, &format!("--cases {cases} --resume --out {signal}")).exits(1);
        fuzz(&sandbox, PLANTED, &format!("--cases {cases} --out unbroken")).exits(1);
        assert_eq!(substance(&sandbox, signal), substance(&sandbox, "unbroken"));
    }
}

#[test]
#[cfg(unix)]
fn an_ignored_hangup_stays_ignored() {
    use crate::sandbox::XQDIFF;

    let sandbox = Sandbox::new();
    sandbox.write("engine.sh", format!("kill -HUP $PPID; exec '{XQDIFF}' eval --batch"));
    let script = "trap '' HUP; exec \"$0\" fuzz --cases 20 --target 'cmd:sh engine.sh'";
    let mut shell = std::process::Command::new("sh");
    Finished::of(shell.args(["-c", script, XQDIFF]).current_dir(sandbox.path(""))).exits(0).prints("in 20 cases");
}

#[test]
fn bad_arguments_are_refused() {
    let sandbox = Sandbox::new();
    for bad in ["--shard 0/2", "--jobs 0", "--cases 0", "--time soon", "--time 1s --cases 5"] {
        fuzz(&sandbox, "reference", bad).exits(2).complains(&bad[..6]);
    }
}

#[test]
fn every_time_is_seconds_or_has_units() {
    let sandbox = Sandbox::new();
    fuzz(&sandbox, "reference", "--time 0.1 --timeout 1m --wait 30").exits(0);
    fuzz(&sandbox, "reference", "--time 100ms --timeout 0.5 --wait 1h30m").exits(0);
}

#[test]
fn help_and_completions_list_the_families() {
    let sandbox = Sandbox::new();
    sandbox.run(&["gen", "--help"]).exits(0).prints("xml, cast");
    sandbox.run(&["completions", "bash"]).exits(0).prints("xml cast path");
}
