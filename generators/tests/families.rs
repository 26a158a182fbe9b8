//! What the generated cases reach, measured on the reference.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use xqdiff_generators::{Case, Family, Generator};
use xqdiff_reference::{Dialect, Outcome, Rule, Run};

static SAMPLE: LazyLock<Vec<(Case, Run)>> = LazyLock::new(|| {
    let with_run = |case: Case| {
        let run = run(&case.request().sql);
        (case, run)
    };
    cases(&[], 6000).map(with_run).collect()
});

fn cases(families: &[Family], count: u64) -> impl Iterator<Item = Case> + use<> {
    let generator = Generator::new(1, families);
    (0..count).map(move |index| generator.case(index))
}

fn run(sql: &str) -> Run {
    xqdiff_reference::run(sql, &Dialect::server())
}

fn percent(answers: impl Iterator<Item = bool>) -> usize {
    let answers: Vec<bool> = answers.collect();
    100 * answers.iter().filter(|&&yes| yes).count() / answers.len()
}

#[test]
fn the_reference_supports_nearly_all() {
    assert_eq!(percent(SAMPLE.iter().map(|(_, run)| matches!(run.outcome, Outcome::Unsupported(_)))), 0);
}

#[test]
fn each_family_has_both_answers_and_errors() {
    for &family in Family::ALL {
        let runs = SAMPLE.iter().filter(|(case, _)| case.family() == family);
        let errors = percent(runs.map(|(_, run)| run.outcome.error().is_some()));
        assert!((5..=60).contains(&errors), "{errors}% of {family} cases are errors");
    }
}

#[test]
fn a_small_sample_exercises_most_rules() {
    let is_exercised = |rule| SAMPLE.iter().any(|(_, run)| run.trace.contains(rule));
    let missed: Vec<_> = Rule::all().filter(|&rule| !is_exercised(rule)).map(Rule::id).collect();
    assert!(percent(Rule::all().map(is_exercised)) >= 92, "{missed:#?}");
}

#[test]
fn most_paths_select_something() {
    let selections = SAMPLE.iter().filter_map(|(case, _)| case.selection());
    let answers = selections.filter_map(|request| run(&request.sql).outcome.rows().first()?[0].clone());
    assert!(percent(answers.map(|answer| answer == "1")) >= 85);
}

#[test]
fn casts_spread_over_all_pairs_of_types() {
    let pairs: BTreeSet<_> = cases(&[Family::Cast], 50_000).filter_map(|case| case.cast_pair()).collect();
    let types: BTreeSet<_> = pairs.iter().map(|(source, _)| source).collect();
    assert_eq!(types.len(), 40);
    assert!(pairs.len() > 1400, "{} of 1600 pairs", pairs.len());
}

#[test]
fn every_function_operator_axis_and_method_is_used_without_an_error() {
    let words = "avg( ceiling( concat( contains( count( data( distinct-values( empty( expanded-QName( false( floor( \
        id( last( local-name( local-name-from-QName( lower-case( max( min( namespace-uri( namespace-uri-from-QName( \
        not( number( position( round( string( string-length( substring( sum( true( upper-case( sql:column( \
        sql:variable( _+_ _-_ _*_ _div_ _mod_ _=_ _!=_ _<_ _<=_ _>_ _>=_ _eq_ _ne_ _lt_ _le_ _gt_ _ge_ _is_ _<<_ _>>_ \
        _and_ _or_ _cast_as_ _instance_of_ some_$ every_$ let_$ _where_ _order_by_ _then_ child:: attribute:: \
        self:: parent:: descendant:: descendant-or-self:: .query( .value( .exist( .nodes(";
    for word in words.split(' ').map(|word| word.replace('_', " ")) {
        let works = |case: Case| {
            let sql = &case.request().sql;
            sql.contains(&word) && matches!(run(sql).outcome, Outcome::Rows(_))
        };
        assert!(SAMPLE.iter().map(|(case, _)| case.clone()).chain(cases(&[Family::Typed], 9000)).any(works), "{word}");
    }
}

#[test]
fn no_template_is_left_in_a_script() {
    for (case, _) in SAMPLE.iter() {
        assert!(!case.request().sql.contains(['«', '¦', '»']), "{case}");
    }
}

#[test]
fn a_portable_query_needs_nothing_of_sql_server() {
    let portable: Vec<_> = SAMPLE.iter().filter_map(|(case, _)| case.request().portable.as_ref()).collect();
    assert!(portable.len() > SAMPLE.len() / 4);
    for form in portable {
        assert!(!["sql:variable", "sql:column", "xdt:"].iter().any(|name| form.query.contains(name)), "{form:?}");
    }
}
