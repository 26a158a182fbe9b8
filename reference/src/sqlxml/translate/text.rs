//! Pieces of T-SQL, with no more parentheses than they need.

use std::fmt::Write;

pub(super) struct Sql {
    pub(super) text: String,
    level: Level,
}

/// How tightly a piece binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Or,
    And,
    Test,
    /// A sign, which in T-SQL would take a following `*` or `/` into its operand.
    Sign,
    Sum,
    Product,
    Atom,
}

impl Sql {
    pub(super) fn new(level: Level, text: String) -> Self {
        Self { text, level }
    }

    pub(super) fn truth(truth: bool) -> Self {
        Self::new(Level::Test, format!("1 = {}", u8::from(truth)))
    }

    pub(super) fn prefix(operator: &str, level: Level, operand: Self) -> Self {
        Self::new(level, [operator, &operand.parenthesized_if(|level| level < Level::Atom).text].concat())
    }

    pub(super) fn infix(left: Self, operator: &str, level: Level, right: Self) -> Self {
        let is_associative = level <= Level::And;
        let mut text = left.parenthesized_if(|inner| inner < level).text;
        let right = right.parenthesized_if(|inner| inner < level || (inner == level && !is_associative));
        text.extend([" ", operator, " ", &right.text]);
        Self::new(level, text)
    }

    pub(super) fn all(conditions: Vec<Self>) -> Option<Self> {
        conditions.into_iter().reduce(|left, right| Self::infix(left, "AND", Level::And, right))
    }

    pub(super) fn any(conditions: Vec<Self>) -> Option<Self> {
        conditions.into_iter().reduce(|left, right| Self::infix(left, "OR", Level::Or, right))
    }

    pub(super) fn parenthesized_if(self, needs: impl Fn(Level) -> bool) -> Self {
        if needs(self.level) { atom(["(", &self.text, ")"]) } else { self }
    }
}

pub(super) fn atom<const N: usize>(pieces: [&str; N]) -> Sql {
    Sql::new(Level::Atom, pieces.concat())
}

pub(super) fn to_string(value: &str) -> Sql {
    atom(["CONVERT(nvarchar(4000), ", value, ", 126)"])
}

pub(super) fn to_number(value: &str) -> Sql {
    atom(["CONVERT(float(53), ", value, ")"])
}

/// A long number is written with an exponent, since a decimal literal has at most 38 digits.
pub(super) fn number(number: f64) -> Sql {
    let plain = number.to_string();
    to_number(&if plain.len() <= 16 { plain } else { format!("{number:e}") })
}

/// Control characters go by number, so that no line of a string can be taken for `GO` or be continued.
pub(super) fn string(value: &str) -> Sql {
    let mut literal = Sql::new(Level::Atom, String::from("N'"));
    for c in value.chars() {
        match c {
            '\'' => literal.text.push_str("''"),
            '\0'..' ' => {
                literal.level = Level::Sum;
                // Writing to a `String` cannot fail.
                let _ = write!(literal.text, "' + NCHAR({}) + N'", u32::from(c));
            }
            _ => literal.text.push(c),
        }
    }
    literal.text.push('\'');
    literal
}
