//! XQuery lets an engine write a float with any digits that read back as the same value, so
//! `1.995999E20` may be `1.9959990000000002E20` (Functions and Operators, 17.1.2).

use xqdiff_reference::{Rule, RuleSet};

/// The most significant digits that tell two `xs:float` values apart.
const FLOAT_DIGITS: usize = 9;

/// The numerals that may be floats. Serialized text has no types, so the reference's trace tells.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Floats {
    /// Some `xs:double` needed more than 15 digits.
    long_double: bool,
    /// Some `xs:float` needed more than 7.
    long_float: bool,
}

impl Floats {
    pub(super) fn of(trace: &RuleSet) -> Self {
        let has = |id: &str| id.parse::<Rule>().is_ok_and(|rule| trace.contains(rule));
        Self { long_double: has("cast.double-to-string.digits"), long_float: has("cast.float-to-string.digits") }
    }

    /// Whether the texts differ at most in the choice of digits. The notation is no choice.
    pub(super) fn same_text(self, right: &str, given: &str) -> bool {
        right == given || {
            let (right, given): (Vec<_>, Vec<_>) = (words(right).collect(), words(given).collect());
            right.len() == given.len() && right.iter().zip(given).all(|(right, given)| self.same_word(right, given))
        }
    }

    fn same_word(self, right: &str, given: &str) -> bool {
        let (Some(notation), Some(other)) = (Notation::of(right), Notation::of(given)) else {
            return right == given;
        };
        let same_double = right.parse::<f64>() == given.parse();
        // What is not the shortest numeral of an `xs:float` was not written for one.
        let is_shortest = |float: f32| float.to_string().parse::<f64>() == right.parse();
        let same_float = right.parse().is_ok_and(|float| is_shortest(float) && given.parse() == Ok(float))
            && other.digits <= FLOAT_DIGITS;
        notation.is_scientific == other.is_scientific
            && (right == given
                || same_double && (notation.is_scientific || self.long_double)
                || same_float && (notation.is_scientific || self.long_float))
    }
}

/// Cuts text into runs that may be numerals and runs that cannot, since a constructor can put any
/// text beside a number.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    let is_numeric = |character: char| matches!(character, '0'..='9' | '.' | '-' | 'E');
    std::iter::from_fn(move || {
        let kind = is_numeric(text.chars().next()?);
        let word;
        (word, text) = text.split_at(text.find(|next| is_numeric(next) != kind).unwrap_or(text.len()));
        Some(word)
    })
}

struct Notation {
    is_scientific: bool,
    digits: usize,
}

impl Notation {
    /// `None` unless the word is a canonical numeral with a point, other than zero.
    fn of(word: &str) -> Option<Self> {
        let is_natural = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let word = word.strip_prefix('-').unwrap_or(word);
        let (mantissa, exponent) = word.split_once('E').map_or((word, None), |(left, right)| (left, Some(right)));
        let (whole, fraction) = mantissa.split_once('.').filter(|(a, b)| is_natural(a) && is_natural(b))?;
        let is_canonical = match exponent {
            Some(exponent) => {
                exponent.parse::<i16>().is_ok_and(|number| number.to_string() == exponent)
                    && (whole.len() == 1 && whole != "0")
                    && (fraction == "0" || !fraction.ends_with('0'))
            }
            None => (whole == "0" || !whole.starts_with('0')) && !fraction.ends_with('0'),
        };
        let digits = [whole, fraction].concat().trim_start_matches('0').len();
        is_canonical.then_some(Self { is_scientific: exponent.is_some(), digits })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees(query: &str, given: &str) -> bool {
        let run = xqdiff_reference::run(&format!("select cast('' as xml).query('{query}')"), &"w3c".parse().unwrap());
        Floats::of(&run.trace).same_text(run.outcome.rows()[0][0].as_deref().unwrap(), given)
    }

    #[test]
    fn any_digits_that_read_back_agree() {
        assert!(agrees("1, 1.995999e20", "1 1.9959990000000002E20"));
        assert!(agrees("0.1e0 + 0.2e0", "0.30000000000000005"));
        assert!(agrees(r#"xs:float("137138.125")"#, "137138.12"));
    }

    #[test]
    fn a_float_may_stand_beside_other_text() {
        let query = r#"<e>x{xs:float("9.50005e7")}&#10;</e>"#;
        assert!(agrees(query, "<e>x9.5000496E7\n</e>"));
        assert!(!agrees(query, "<e>x9.5000496E7 </e>"));
        assert!(!agrees(query, "<e>y9.5000496E7\n</e>"));
    }

    #[test]
    fn a_double_is_not_taken_for_a_float() {
        assert!(agrees(r#"xs:float("45799152")"#, "4.5799152E7"));
        assert!(!agrees("16777217e0", "1.6777216E7"));
    }

    #[test]
    fn another_value_notation_or_type_does_not() {
        assert!(!agrees("0.1e0 + 0.2e0", "0.3"));
        assert!(!agrees("137138.13", "137138.12"));
        assert!(!agrees("0.1", "0.10000000000000000001"));
        assert!(!agrees(r#"xs:float("137138.125")"#, "137138.1"));
        for given in ["15000000", "15000000.0", "1.50E7", "1.5E+7", "1.5E07", "15.0E6", "1.5e7"] {
            assert!(!agrees("1.5e7", given), "{given}");
        }
    }
}
