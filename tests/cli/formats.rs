//! Files as earlier releases wrote them, in `tests/formats`, which every later release must open whole.
//! The samples never change: a new version of a format gets a folder of its own.

use std::fs;

use serde_json::Value;
use xqdiff::{Language, Outcome, ServerError};
use xqdiff_harness::suite::Suite;

use crate::Sandbox;

const FINDING: &str = "campaign/findings/wrong-white-space.sql";

fn with_samples(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.write(name, fs::read(format!("{}/tests/formats/v1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    }
    sandbox
}

fn json(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(name)).unwrap()
}

#[test]
fn a_corpus_file_keeps_every_key() {
    let sandbox = with_samples(&["corpus.toml"]);
    sandbox.run(&["check", "corpus.toml"]).exits(0).prints("6 cases: 6 agree");

    // The check would pass without these.
    let cases = Suite::parse("corpus.toml", &sandbox.read("corpus.toml")).unwrap().entries;
    assert_eq!(cases[0].rules, ["parse.space.dropped".parse().unwrap()]);
    let portable = cases[2].request.portable.as_ref().unwrap();
    assert_eq!((portable.language, &*portable.xml, &*portable.query), (Language::XQuery, r#"<a k="&#9;"/>"#, "/a"));
    let error = ServerError::new(8134, "Divide by zero error encountered.");
    assert_eq!(cases[3].answer, Some(Outcome::Error { rows: vec![vec![Some("1".to_owned())]], error }));
}

#[test]
fn a_baseline_keeps_its_answers_and_who_gave_them() {
    let sandbox = with_samples(&["snapshots/engine/corpus.toml.snap", "snapshots/peer/corpus.toml.snap"]);
    let finished = sandbox.run(&["check", "--baseline", "engine", "--messages"]).exits(1);
    finished.prints(r#"- rows = [["<a>&#x20;</a>", {}]]"#).prints("4 cases: 3 agree, 1 differ");
    // The one answer that they share agrees only as a tree.
    let finished = sandbox.run(&["diff", "engine", "peer"]).exits(0);
    finished.prints("+ peer (SaxonC-HE 13.1 from Saxonica)").prints("4 cases: 1 agree, 3 skipped");
}

#[test]
fn each_entry_of_a_known_differences_file_still_matches() {
    let sandbox = with_samples(&["known.toml", "corpus.toml", "campaign/campaign.json"]);
    let merged = sandbox.run(&["merge", "campaign", "--out", "merged", "--known", "known.toml"]).exits(0);
    // Only `check` has cases with names.
    assert_eq!(merged.stderr, "warning: known.toml: the known difference on line 11 did not occur\n");
    let check = ["check", "corpus.toml", "--known", "known.toml", "--target", "reference:without=parse.space.dropped"];
    let checked = sandbox.run(&check).exits(0).prints("1 known");
    checked.complains("on lines 7, 16, 22,");
}

#[test]
fn a_campaign_is_merged_with_nothing_lost() {
    let sandbox = with_samples(&["campaign/campaign.json", "campaign/summary.json"]);
    sandbox.run(&["merge", "campaign", "--out", "merged"]).exits(1).prints("7 findings in 17 cases");
    assert_eq!(json(&sandbox, "merged/campaign.json"), json(&sandbox, "campaign/campaign.json"));

    // What a summary draws from the catalogue may change with it, but no key may go.
    let [old, new] = ["campaign", "merged"].map(|folder| json(&sandbox, &format!("{folder}/summary.json")));
    let assert_kept = |old: &Value, new: &Value, may_change: &[&str]| {
        for (key, value) in old.as_object().unwrap() {
            let kept = new.get(key).unwrap_or_else(|| panic!("`{key}` is gone"));
            assert!(kept == value || may_change.contains(&key.as_str()), "`{key}` was {value} and is {kept}");
        }
    };
    assert_kept(&old, &new, &["coverage", "findings"]);
    assert_kept(&old["coverage"], &new["coverage"], &["total", "missed"]);
    for (old, new) in old["findings"].as_array().unwrap().iter().zip(new["findings"].as_array().unwrap()) {
        assert_kept(old, new, &["rules", "exercised", "doubtful"]);
    }
}

#[test]
fn a_campaign_is_recognized_and_set_aside_by_the_next() {
    let sandbox = with_samples(&["campaign/campaign.json", "campaign/summary.json", FINDING]);
    let ledger = sandbox.read("campaign/campaign.json");
    sandbox.run(&["eval", "--as-case", FINDING]).exits(0).prints("sql = \"\"\"declare @v").prints(r#"rows = [["2"]]"#);
    sandbox.run(&["fuzz", "--only", "xml", "--cases", "1", "--out", "campaign"]).exits(0);
    assert_eq!(sandbox.read("campaign/previous/campaign.json"), ledger);
    assert!(!sandbox.path(FINDING).exists());
}
