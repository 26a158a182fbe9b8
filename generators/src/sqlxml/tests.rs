use xqdiff_reference::{Dialect, Outcome, Rule, run};

use super::*;
use crate::Generator;

fn cases(count: u64) -> impl Iterator<Item = Case> {
    let generator = Generator::new(1, &[Family::SqlXml]);
    (0..count).map(move |index| generator.case(index))
}

fn answer(sql: &str, dialect: &Dialect) -> Result<Vec<xqdiff_reference::Row>, u32> {
    match run(sql, dialect).outcome {
        Outcome::Rows(rows) => Ok(rows),
        Outcome::Error { error, .. } => Err(error.number),
        other => panic!("{other:?} for\n{sql}"),
    }
}

#[test]
fn whatever_is_drawn_has_a_script() {
    for seed in 0..300 {
        assert!(pieces(&mut Draw::new(seed, seed)).into_case().is_some(), "seed {seed}");
    }
}

/// Stricter than the law, which says nothing of order or of errors.
#[test]
fn evaluation_and_translation_give_the_same_rows_in_the_same_order_or_the_same_error() {
    let server = Dialect::server();
    for law in cases(600).flat_map(|case| case.laws()) {
        let [direct, translated] = &law.requests[..] else { panic!("the law has two scripts") };
        assert_eq!(answer(&direct.sql, &server), answer(&translated.sql, &server), "{}", direct.sql);
    }
}

#[test]
fn an_ordinary_query_is_accepted_and_cannot_fail() {
    for seed in 0..300 {
        let mut draw = Draw::new(seed, seed);
        let model = Model::draw(&mut draw, 1 + seed as usize % 3);
        let path = Writer::new(&mut draw, &model).query(|writer, at| writer.condition(at, 2));
        let case = Pieces { model, path }.into_case().unwrap();
        assert_eq!(run(&case.request().sql, &Dialect::server()).outcome.error(), None, "{case}");
    }
}

#[test]
fn every_rule_is_reached_and_every_switch_changes_an_answer() {
    let mut waiting: Vec<Rule> = Rule::all().filter(|rule| rule.id().starts_with("sqlxml.")).collect();
    let server = Dialect::server();
    for case in cases(2000) {
        if waiting.is_empty() {
            return;
        }
        let sql = &case.request().sql;
        let trace = run(sql, &server).trace;
        let differs = |rule| match (answer(sql, &server), answer(sql, &server.toggled(rule))) {
            (Err(0), Err(_)) => false,
            (right, planted) => right != planted,
        };
        waiting.retain(|&rule| !trace.contains(rule) || (rule.has_switch() && !differs(rule)));
    }
    assert_eq!(waiting, []);
}

#[test]
fn smaller_variants_obey_the_law_too() {
    let server = Dialect::server();
    for case in cases(8) {
        for law in case.smaller().flat_map(|variant| variant.laws()) {
            let [direct, translated] = [0, 1].map(|side| {
                answer(&law.requests[side].sql, &server).ok().map(|mut rows| {
                    rows.sort();
                    rows
                })
            });
            assert_eq!(direct, translated, "{}", law.requests[0].sql);
        }
    }
}
