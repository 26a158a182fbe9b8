//! Sets of characters.

use std::iter::successors;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::{self, ClassUnicode, HirKind};

use crate::xml::chars::{is_name_char, is_name_start, is_space};

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// Blocks that Unicode has renamed since XML Schema 1.0 listed them.
const FORMER_BLOCK_NAMES: [(&str, &str); 3] = [
    ("Greek", "GreekandCoptic"),
    ("CombiningMarksforSymbols", "CombiningDiacriticalMarksforSymbols"),
    ("PrivateUse", "PrivateUseArea"),
];

#[derive(Debug)]
pub(super) enum Class {
    Range(RangeInclusive<char>),
    Test(fn(char) -> bool),
    Table(ClassUnicode),
    Not(Box<Class>),
    Union(Vec<Class>),
    Difference(Box<[Class; 2]>),
}

impl Class {
    /// What `.` matches.
    pub(super) const ANY: Self = Self::Test(|c| !matches!(c, '\n' | '\r'));

    /// The class of an escape such as `\d`, by its lower-case letter.
    pub(super) fn escape(letter: char) -> Option<Self> {
        static DIGITS: LazyLock<Option<Class>> = LazyLock::new(|| Class::table(r"\p{Nd}"));
        static WORD: LazyLock<Option<Class>> = LazyLock::new(|| Class::table(r"[^\p{P}\p{Z}\p{C}]"));
        Some(Self::Test(match letter {
            's' => is_space,
            'i' => |c| c == ':' || is_name_start(c),
            'c' => |c| c == ':' || is_name_char(c),
            'd' => |c| DIGITS.as_ref().is_some_and(|digits| digits.contains(c)),
            'w' => |c| WORD.as_ref().is_some_and(|word| word.contains(c)),
            _ => return None,
        }))
    }

    /// The class of `\p{name}`: a general category, or `Is` and a block.
    pub(super) fn property(name: &str) -> Option<Self> {
        if let Some(block) = name.strip_prefix("Is") {
            return Self::block(block);
        }
        CATEGORIES.split(' ').find(|&category| category == name).and_then(|_| Self::table(&format!(r"\p{{{name}}}")))
    }

    fn table(regex: &str) -> Option<Self> {
        Some(match regex_syntax::parse(regex).ok()?.into_kind() {
            HirKind::Class(hir::Class::Unicode(table)) => Self::Table(table),
            HirKind::Literal(only) => str::from_utf8(&only.0).ok()?.chars().map(|c| Self::Range(c..=c)).next()?,
            _ => return None,
        })
    }

    fn block(name: &str) -> Option<Self> {
        let name = FORMER_BLOCK_NAMES.iter().find(|(former, _)| *former == name).map_or(name, |(_, current)| current);
        let block_at = |code| char::from_u32(code).and_then(unicode_blocks::find_unicode_block);
        // Every block starts at a multiple of 16.
        let starts = successors(Some(0), |&code| Some(block_at(code).map_or(code + 16, |block| block.end() + 1)));
        let mut blocks = starts.take_while(|&code| code <= char::MAX.into()).filter_map(block_at);
        let block = blocks.find(|block| block.name().chars().filter(|&c| c != ' ').eq(name.chars()))?;
        Some(Self::Range(char::from_u32(block.start())?..=char::from_u32(block.end())?))
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { Self::Not(Box::new(self)) } else { self }
    }

    pub(super) fn contains(&self, c: char) -> bool {
        match self {
            Self::Range(range) => range.contains(&c),
            Self::Test(test) => test(c),
            Self::Table(table) => {
                let ranges = table.ranges();
                ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
            }
            Self::Not(class) => !class.contains(c),
            Self::Union(classes) => classes.iter().any(|class| class.contains(c)),
            Self::Difference(pair) => pair[0].contains(c) && !pair[1].contains(c),
        }
    }
}
