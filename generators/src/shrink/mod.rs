//! The smaller variants of a text.
//!
//! A lenient reader for each language finds the text's syntax tree: its lists, its nested parts and
//! its runs of characters. The moves on that tree are the same for all languages, and each is an
//! edit of the original text, so whatever a move does not touch stays exactly as it was written.

mod expression;
mod markup;
mod moves;
mod tsql;
mod xquery;

use moves::Moves;

pub(crate) use markup::is_one_element;

/// Brackets nested deeper than this are read as plain tokens, which bounds the readers' recursion.
const MAX_NESTING: usize = 48;

/// The language that a text is read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grammar {
    /// T-SQL, with the XML and XQuery in its string literals.
    Sql,
    /// T-SQL, leaving alone what lies inside a single string literal.
    SqlFrame,
    Xml,
    /// XQuery, and so XPath.
    XQuery,
}

/// Shorter texts, boldest first.
pub(crate) fn variants(text: &str, grammar: Grammar) -> impl Iterator<Item = String> + '_ {
    read(text, grammar).into_edits().into_iter().map(|edit| edit.apply(text))
}

fn read(text: &str, grammar: Grammar) -> Moves<'_> {
    let mut moves = Moves::new(text);
    match grammar {
        Grammar::Sql | Grammar::SqlFrame => tsql::read(&mut moves, grammar == Grammar::Sql),
        Grammar::Xml => markup::read(&mut moves),
        Grammar::XQuery => xquery::read(&mut moves),
    }
    moves
}

#[cfg(test)]
mod tests;
