//! `rules` and `completions`.

use serde_json::Value;
use xqdiff::Rule;

use crate::Sandbox;

#[test]
fn the_catalogue_is_listed_whole_or_in_part() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["rules"]).exits(0).stdout.lines().count(), Rule::all().count());
    let listed = sandbox.run(&["rules", "parse.space"]).exits(0).prints("parse.space.preserve").stdout;
    assert!(listed.lines().all(|line| line.starts_with("parse.space.")), "{listed}");
    sandbox.run(&["rules", "parse.spa"]).exits(2).complains("there is no rule `parse.spa`");
}

#[test]
fn one_rule_comes_with_its_source_and_an_example() {
    let finished = Sandbox::new().run(&["rules", "parse.space.dropped"]).exits(0);
    finished.prints("W3C: It is kept.").prints("Source: https://").prints("sql = ");
}

#[test]
fn as_json_it_is_an_array_even_of_one() {
    let finished = Sandbox::new().run(&["rules", "--json", "parse.space.dropped"]).exits(0);
    let [rule]: [Value; 1] = serde_json::from_str(&finished.stdout).unwrap();
    assert!(rule["id"] == "parse.space.dropped" && rule["basis"] == "documented" && rule["switch"] == true, "{rule}");
    assert!(rule["statement"].is_string() && rule["source"].is_string(), "{rule}");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Sandbox::new().run(&["completions", shell]).exits(0).prints("update-known");
    }
}
