//! The LIKE predicate.

use std::cmp::Ordering;

use super::Call;
use crate::context::Context;
use crate::fault::Result;
use crate::sql::{Value, collation};
use crate::tsql::error::RunError;

enum Piece<'p> {
    AnyText,
    AnyCharacter,
    Character(char),
    /// What stands between `[` or `[^` and `]`.
    Class {
        members: &'p [char],
        is_negated: bool,
    },
}

/// The operands are the text, the pattern and perhaps the escape character, all of one family.
pub(super) fn holds(call: &Call) -> Result<Value> {
    let keys = (0..call.arguments.len()).map(|index| call.key(index)).collect::<Result<Vec<_>>>()?;
    let escape = match keys.get(2).map(Vec::as_slice) {
        None => None,
        Some(&[escape]) => Some(escape),
        Some(other) => return Err(RunError::BadEscape { escape: other.iter().collect() }.into()),
    };
    let Some(pattern) = pieces(&keys[1], escape) else { return Ok(Value::integer(false)) };
    matches(&keys[0], &pattern, call.arguments[0].ty.is_national(), call.cx).map(Value::integer)
}

/// A pattern that ends in an escape or inside a class matches nothing.
fn pieces(mut pattern: &[char], escape: Option<char>) -> Option<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while let Some(&first) = pattern.split_off_first() {
        pieces.push(match first {
            _ if Some(first) == escape => Piece::Character(*pattern.split_off_first()?),
            '%' => Piece::AnyText,
            '_' => Piece::AnyCharacter,
            '[' => {
                let (class, rest) = pattern.split_at(pattern.iter().position(|&c| c == ']')?);
                pattern = &rest[1..];
                let members = class.strip_prefix(&['^']).unwrap_or(class);
                Piece::Class { members, is_negated: members.len() < class.len() }
            }
            _ => Piece::Character(first),
        });
    }
    Some(pieces)
}

/// On a mismatch, only the last `%` needs to take one more character.
fn matches(text: &[char], pattern: &[Piece], is_national: bool, cx: &Context) -> Result<bool> {
    // Trailing blanks of the text count only in Unicode.
    let end = if is_national { text.len() } else { text.iter().rposition(|&c| c != ' ').map_or(0, |last| last + 1) };
    let (mut at, mut piece, mut retry) = (0, 0, None);
    loop {
        cx.spend(1)?;
        match (pattern.get(piece), text.get(at)) {
            (None, _) if at >= end => return Ok(true),
            (Some(Piece::AnyText), _) => (piece, retry) = (piece + 1, Some((at + 1, piece))),
            (Some(next), Some(&c)) if next.accepts(c, is_national, cx)? => (at, piece) = (at + 1, piece + 1),
            _ => match retry {
                Some(again) if again.0 <= text.len() => (at, piece) = again,
                _ => return Ok(false),
            },
        }
    }
}

impl Piece<'_> {
    fn accepts(&self, c: char, is_national: bool, cx: &Context) -> Result<bool> {
        let order = |left: char, right: char| {
            collation::compare(&left.into(), &right.into(), is_national, cx).map(Ordering::is_le)
        };
        match *self {
            Self::AnyText | Self::AnyCharacter => Ok(true),
            Self::Character(own) => Ok(own == c),
            Self::Class { mut members, is_negated } => loop {
                cx.spend(1)?;
                let (is_member, length) = match *members {
                    [] => return Ok(is_negated),
                    [low, '-', high, ..] => (order(low, c)? && order(c, high)?, 3),
                    [own, ..] => (own == c, 1),
                };
                if is_member {
                    return Ok(!is_negated);
                }
                members = &members[length..];
            },
        }
    }
}
