//! The smaller variants of a text.

/// The language that a text is read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(dead_code)]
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
pub(crate) fn variants(text: &str, _: Grammar) -> impl Iterator<Item = String> + '_ {
    text.char_indices().map(|(at, c)| [&text[..at], &text[at + c.len_utf8()..]].concat())
}
