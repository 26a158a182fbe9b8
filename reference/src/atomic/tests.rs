use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::rules::Dialect;

fn standard() -> Context {
    Context::new(&Dialect::w3c())
}

fn canonical(text: &str, ty: Type, cx: &Context) -> Option<EcoString> {
    Atomic::parse(text, ty, cx).ok().map(|value| value.to_text(cx))
}

fn decimal(text: &str, cx: &Context) -> Atomic {
    Atomic::literal(text, Type::Decimal, cx).unwrap()
}

#[test]
fn text_has_one_canonical_form_in_each_dialect() {
    const REFUSED: &str = "refused";
    let table = [
        (Type::Decimal, " +012.3400 ", "12.34", "12.34"),
        (Type::Decimal, "-.0", "0", "0"),
        (Type::Decimal, "0.00000000015", "0.0000000002", "0.00000000015"),
        (Type::Decimal, "1e2", REFUSED, REFUSED),
        (Type::Decimal, ".", REFUSED, REFUSED),
        (Type::Integer, "10000000000000000000000000000", REFUSED, "10000000000000000000000000000"),
        (Type::Integer, "4.0", REFUSED, REFUSED),
        (Type::UnsignedLong, "18446744073709551615", "18446744073709551615", "18446744073709551615"),
        (Type::UnsignedLong, "18446744073709551616", REFUSED, REFUSED),
        (Type::Byte, "-129", REFUSED, REFUSED),
        (Type::Double, "-0", "-0.0E0", "-0"),
        (Type::Double, "0.30000000000000004", "0.3", "0.30000000000000004"),
        (Type::Double, "999999.5", "999999.5", "999999.5"),
        (Type::Double, "99999.99999999999", "100000", "99999.99999999999"),
        (Type::Double, "9.5e-7", "9.5E-7", "9.5E-7"),
        (Type::Double, "4e6", "4.0E6", "4.0E6"),
        (Type::Double, "1e999", REFUSED, "INF"),
        (Type::Double, "NaN", REFUSED, "NaN"),
        (Type::Double, "inf", REFUSED, REFUSED),
        (Type::Float, "16777216", "1.677722E7", "1.6777216E7"),
        (Type::Float, "1e-6", "0.000001", "0.000001"),
        (Type::DateTime, "1999-12-31T24:00:00-00:00", "2000-01-01T00:00:00Z", "2000-01-01T00:00:00Z"),
        (Type::Time, "23:59:59.99999996", "00:00:00", "23:59:59.99999996"),
        (Type::Time, "24:00:00.1", REFUSED, REFUSED),
        (Type::Date, "-0044-03-15-05:30", REFUSED, "-0044-03-15-05:30"),
        (Type::Date, "1900-02-29", REFUSED, REFUSED),
        (Type::GYear, "12000", REFUSED, "12000"),
        (Type::GMonthDay, "--02-29+14:00", "--02-29+14:00", "--02-29+14:00"),
        (Type::GDay, "---31+14:01", REFUSED, REFUSED),
        (Type::Duration, "-P14MT90M1.2346S", "-P1Y2MT1H30M1.235S", "-P1Y2MT1H30M1.2346S"),
        (Type::Duration, "-P0D", "PT0S", "PT0S"),
        (Type::Duration, "P10000D", REFUSED, "P10000D"),
        (Type::Duration, "P1DT", REFUSED, REFUSED),
        (Type::Duration, "PT.5S", REFUSED, REFUSED),
        (Type::HexBinary, "0aFf", "0AFF", "0AFF"),
        (Type::Base64Binary, "Q U I =", "QUI=", "QUI="),
        (Type::Base64Binary, "QUJ=", REFUSED, REFUSED),
        (Type::NormalizedString, " a\tb", " a b", " a b"),
        (Type::Language, "de-1996", "de-1996", "de-1996"),
        (Type::NcName, "a:b", REFUSED, REFUSED),
    ];
    for (ty, text, on_server, by_standard) in table {
        for (cx, expected) in [(Context::default(), on_server), (standard(), by_standard)] {
            assert_eq!(canonical(text, ty, &cx).as_deref().unwrap_or(REFUSED), expected, "{ty}({text:?})");
        }
    }
}

#[test]
fn exact_arithmetic_keeps_the_places_of_its_dialect() {
    let table = [
        ("-5", Operator::Divide, "3", "-1.666666", "-1.666666666666666667"),
        ("1", Operator::Divide, "0.008", "125", "125"),
        ("7", Operator::Divide, "20000000000000000000", "0", "0.00000000000000000035"),
        ("0.0015", Operator::Multiply, "0.001", "0.000002", "0.0000015"),
        ("-7.5", Operator::Modulo, "2", "-1.5", "-1.5"),
        ("-9223372036854775808", Operator::Divide, "-1", "9223372036854775808", "9223372036854775808"),
        ("-9223372036854775808", Operator::Modulo, "-1", "0", "0"),
    ];
    for (a, operator, b, on_server, by_standard) in table {
        for (cx, expected) in [(Context::default(), on_server), (standard(), by_standard)] {
            let result = calculate(operator, &decimal(a, &cx), &decimal(b, &cx), &cx).unwrap();
            assert_eq!(result.to_text(&cx), expected, "{a} {operator:?} {b}");
        }
    }
}

#[test]
fn the_shortcuts_agree_with_the_hierarchy() {
    for &ty in &Type::ALL[1..] {
        assert!(ty.base() < ty && ty.derives_from(ty.primitive()), "{ty}");
        assert_eq!(ty.primitive().base(), Type::AnyAtomic, "{ty}");
        assert_eq!(ty.is_integer(), ty.derives_from(Type::Integer), "{ty}");
    }
}

#[test]
fn a_month_is_ordered_only_against_days_that_it_cannot_equal() {
    let cx = Context::default();
    let order = |a, b| {
        let [a, b] = [a, b].map(|text| Atomic::parse(text, Type::Duration, &cx).unwrap());
        facet_order(&a, &b, &cx).unwrap()
    };
    assert_eq!(order("P1M", "P30D"), None);
    assert_eq!(order("P1M", "P32D"), Some(std::cmp::Ordering::Less));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn standard_doubles_read_back_exactly(bits: u64) {
        let cx = standard();
        let value = Atomic::double(f64::from_bits(bits));
        prop_assume!(!value.is_nan());
        let read = Atomic::parse(&value.to_text(&cx), Type::Double, &cx).unwrap();
        prop_assert_eq!(read.to_f64().map(f64::to_bits), Some(bits));
    }

    #[test]
    fn a_canonical_form_is_its_own(text in "[-+]?P?T?[0-9]{0,4}[-.:]?[0-9]{0,2}[-:eYS]?[0-9]{0,2}Z?") {
        let cx = standard();
        for &ty in Type::ALL {
            if let Some(form) = canonical(&text, ty, &cx) {
                prop_assert_eq!(canonical(&form, ty, &cx), Some(form));
            }
        }
    }
}
