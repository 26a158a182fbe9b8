use xqdiff_generators::{Case, Family, Generator, Law, Request};
use xqdiff_reference::{Dialect, Outcome};

use super::{Standing, check};
use crate::target::{Failure, Target};

/// The reference with a bug: it misreads one piece of text, in scripts or in answers, as another.
struct Misreading {
    in_scripts: (&'static str, &'static str),
    in_answers: (&'static str, &'static str),
}

impl Target for Misreading {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        let sql = request.sql.replace(self.in_scripts.0, self.in_scripts.1);
        let mut outcome = xqdiff_reference::run(&sql, &Dialect::server()).outcome;
        if let Outcome::Rows(rows) = &mut outcome {
            for cell in rows.iter_mut().flatten().flatten() {
                *cell = cell.replace(self.in_answers.0, self.in_answers.1);
            }
        }
        Ok(outcome)
    }
}

fn cases(families: &[Family], count: u64) -> impl Iterator<Item = Case> + use<> {
    let generator = Generator::new(1, families);
    (0..count).map(move |index| generator.case(index))
}

fn broken(case: &Case, target: &mut dyn Target) -> Vec<Law> {
    let checks = check(case, target).into_iter();
    checks.filter(|checked| matches!(checked.standing, Standing::Broken(_))).map(|checked| checked.law).collect()
}

#[test]
fn the_reference_keeps_every_law() {
    let checks: Vec<_> = cases(&[], 2000).flat_map(|case| check(&case, &mut Dialect::server())).collect();
    for checked in &checks {
        assert!(matches!(checked.standing, Standing::Held | Standing::Skipped), "{checked:#?}");
    }
    for &law in Law::ALL {
        assert!(checks.iter().any(|checked| checked.law == law && checked.standing == Standing::Held), "{law}");
    }
}

#[test]
fn laws_stay_true_of_smaller_variants() {
    for case in cases(&[Family::Xml, Family::Cast, Family::Path, Family::Query], 120) {
        for variant in case.smaller().step_by(3) {
            assert_eq!(broken(&variant, &mut Dialect::server()), [], "{variant}, from {case}");
        }
    }
}

#[test]
fn each_law_catches_a_bug_of_its_kind() {
    const NONE: (&str, &str) = ("", "");
    let bugs = [
        (Law::RoundTrip, Family::Xml, ("as nvarchar(max)) as xml", "as varchar(max)) as xml"), NONE),
        (Law::IndependentParse, Family::Xml, NONE, ("&amp;", "&")),
        (Law::CanonicalForm, Family::Cast, ("(string(xs:decimal(", "(string(1 + xs:decimal("), NONE),
        (Law::Partition, Family::Path, ("[not(", "[empty("), NONE),
        (Law::ExistAgrees, Family::Path, ("if (empty(", "if (not(empty(.)) or empty("), NONE),
        (Law::StaticType, Family::Cast, ("(xs:float(", "(xs:double("), NONE),
    ];
    for (law, family, in_scripts, in_answers) in bugs {
        let mut target = Misreading { in_scripts, in_answers };
        assert!(cases(&[family], 1000).any(|case| broken(&case, &mut target).contains(&law)), "{law}");
    }
}

#[test]
fn a_round_trip_may_add_the_space_after_a_target() {
    let rows = |xml: &str| vec![vec![Some(xml.to_owned())]];
    let survives = |xml, again| super::survives(&rows(xml)[0], &[Outcome::Rows(rows(again))]);
    assert_eq!(survives("<?go?>", "<?go ?>"), Some(true));
    assert_eq!(survives("<?go?>", "<?go on?>"), Some(false));
}
