//! `SQL_Latin1_General_CP1_CI_AS`: case is ignored, accents count, and trailing blanks do not.
//!
//! The order is modelled for printable ASCII, tab, LF, CR and the accented letters of Latin-1, and
//! equality for some more scripts. An answer that depends on any other character is `unsupported`.

use std::cmp::Ordering;

use super::{Text, code_page};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::rules::Rule;

/// The two orders of the collation: an old table for `varchar`, and Windows' for `nvarchar`.
struct Alphabet {
    /// What comes before the digits and letters, in order.
    symbols: &'static str,
    /// What is passed over at first, and only breaks ties.
    minor: &'static str,
    /// Each letter, then its accented forms in order.
    accents: [&'static str; 8],
}

const CODE_PAGE: Alphabet = Alphabet {
    symbols: "\t\n\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
    minor: "",
    accents: ["aàáâãäå", "cç", "eèéêë", "iìíîï", "nñ", "oòóôõöø", "uùúûü", "yýÿ"],
};

const UNICODE: Alphabet = Alphabet {
    symbols: " \t\n\r!\"#$%&()*,./:;?@[\\]^_`{|}~+<=>",
    minor: "'-",
    accents: ["aáàâäãå", "cç", "eéèêë", "iíìîï", "nñ", "oóòôöõø", "uúùûü", "yýÿ"],
};

impl Alphabet {
    fn of(national: bool) -> &'static Self {
        if national { &UNICODE } else { &CODE_PAGE }
    }

    /// A character's place in the order, and that of its accent.
    fn weigh(&self, c: char) -> Result<(usize, usize)> {
        let after_symbols = |letter: u8| self.symbols.len() + usize::from(letter);
        let lower = fold_case(c);
        if lower.is_ascii_alphanumeric() {
            return Ok((after_symbols(lower as u8), 0));
        }
        let accented = |forms: &&str| Some((after_symbols(forms.as_bytes()[0]), forms.find(lower)?));
        let weight = self.symbols.find(c).map(|place| (place, 0)).or_else(|| self.accents.iter().find_map(accented));
        weight.ok_or_else(|| Fault::unsupported(format!("the collation of U+{:04X}", u32::from(c))))
    }

    fn major<'a>(&'a self, text: &'a str) -> impl Iterator<Item = char> + 'a {
        text.chars().filter(|&c| !self.minor.contains(c))
    }

    fn minor<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (usize, char)> + 'a {
        text.chars().enumerate().filter(|&(_, c)| self.minor.contains(c))
    }
}

fn fold_case(c: char) -> char {
    if matches!(c, 'A'..='Z' | 'À'..='Ö' | 'Ø'..='Þ') { char::from(c as u8 | 0x20) } else { c }
}

pub(crate) fn compare(left: &Text, right: &Text, national: bool, cx: &Context) -> Result<Ordering> {
    cx.note(Rule::DEFAULT_COLLATION);
    cx.spend_on_bytes(left.bytes().min(right.bytes()))?;
    if left == right {
        return Ok(Ordering::Equal);
    }
    let (left, right) = (left.lossy(), right.lossy());
    cx.spend((left.len() + right.len()) / 4)?;
    let alphabet = Alphabet::of(national);
    let (mut lefts, mut rights) = (alphabet.major(&left), alphabet.major(&right));
    let mut by_accent = Ordering::Equal;
    loop {
        let (l, r) = match (lefts.next(), rights.next()) {
            (None, None) => return Ok(by_accent.then_with(|| alphabet.minor(&left).cmp(alphabet.minor(&right)))),
            (l, r) => (l.unwrap_or(' '), r.unwrap_or(' ')),
        };
        // Different lone surrogates share one stand-in.
        if l != r || l == char::REPLACEMENT_CHARACTER {
            let (l, r) = (alphabet.weigh(l)?, alphabet.weigh(r)?);
            if l.0 != r.0 {
                return Ok(l.0.cmp(&r.0));
            }
            by_accent = by_accent.then(l.1.cmp(&r.1));
        }
    }
}

/// One character for each unit of the text, such that a plain search follows the collation.
pub(crate) fn search_key(text: &Text, cx: &Context) -> Result<Vec<char>> {
    cx.note(Rule::DEFAULT_COLLATION);
    // The key takes up to four times the text's memory.
    Limit::VALUE_SIZE.check(text.bytes().saturating_mul(4))?;
    cx.spend(text.bytes() / 2)?;
    let key = |c: char| match CODE_PAGE.weigh(c) {
        Err(_) if stands_alone(c) => {
            cx.note(Rule::OTHER_CHARACTERS_DIFFER);
            Ok(c.to_lowercase().next().unwrap_or(c))
        }
        weight => weight.map(|_| fold_case(c)),
    };
    text.lossy().chars().map(key).collect()
}

/// Unlike a control, a ligature, a kana or a wide form, such a character equals only its other case.
fn stands_alone(c: char) -> bool {
    let is_in_script = matches!(c, 'Ā'..='ž' | 'Ά'..='ώ' | 'Ё'..='џ' | '一'..='龥' | '가'..='힣');
    (is_in_script || code_page::contains(c)) && !c.is_control() && !"ßÆæŒœÞþĲĳİıς\u{AD}".contains(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(left: &str, right: &str, national: bool) -> Result<Ordering> {
        compare(&left.into(), &right.into(), national, &Context::default())
    }

    #[test]
    fn symbols_precede_digits_and_accents_only_break_ties() {
        for national in [false, true] {
            for pair in ["", "_", "10", "9", "a", "Á", "ab", "B", "éa", "eb"].windows(2) {
                assert_eq!(order(pair[0], pair[1], national), Ok(Ordering::Less), "{pair:?}");
            }
            assert_eq!(order("Été  ", "éTÉ", national), Ok(Ordering::Equal));
        }
    }

    #[test]
    fn only_unicode_text_passes_over_hyphens() {
        assert_eq!(order("a-c", "ab", false), Ok(Ordering::Less));
        assert_eq!(order("a-c", "ab", true), Ok(Ordering::Greater));
        assert_eq!(order("a-b", "ab", true), Ok(Ordering::Greater));
    }

    #[test]
    fn other_characters_are_refused_only_where_they_decide() {
        assert_eq!(order("жa", "жb", true), Ok(Ordering::Less));
        assert_eq!(order("ß", "ss", true), Err(Fault::unsupported("the collation of U+00DF")));
    }
}
