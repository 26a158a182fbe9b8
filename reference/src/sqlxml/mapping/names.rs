//! The SQL names in annotations.

use std::fmt;

use ecow::EcoString;
use smallvec::SmallVec;

use crate::sql::keywords::is_reserved;

/// A table's name, after those of its schema and database if it has them.
#[derive(Clone)]
pub(in crate::sqlxml) struct TableName(SmallVec<[EcoString; 2]>);

impl TableName {
    pub(super) fn parse(text: &str) -> Option<Self> {
        split(text.trim(), |c| c == '.').map(Self).filter(|name| (1..=4).contains(&name.0.len()))
    }

    pub(in crate::sqlxml) fn parts(&self) -> &[EcoString] {
        &self.0
    }

    /// The name without its qualifiers.
    pub(in crate::sqlxml) fn last(&self) -> &str {
        self.0.last().map_or("", EcoString::as_str)
    }

    /// Whether the two agree in the parts that both have.
    pub(super) fn matches(&self, other: &Self) -> bool {
        self.0.iter().rev().zip(other.0.iter().rev()).all(|(ours, theirs)| same_name(ours, theirs))
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dots = std::iter::once("").chain(std::iter::repeat("."));
        dots.zip(&self.0).try_for_each(|(dot, part)| write!(f, "{dot}{}", Quoted(part)))
    }
}

/// One column's name, which may hold blanks even without brackets.
pub(super) fn column(text: &str) -> Option<EcoString> {
    split(text.trim(), |_| false)?.pop()
}

/// Columns' names, separated by blanks.
pub(super) fn columns(text: &str) -> Option<Vec<EcoString>> {
    split(text, char::is_whitespace).filter(|names| !names.is_empty()).map(SmallVec::into_vec)
}

/// The names between separators, without their brackets. `None` if a bracket is out of place, or if a
/// name has a control character: a line of it could be taken for `GO`.
fn split(mut text: &str, is_separator: fn(char) -> bool) -> Option<SmallVec<[EcoString; 2]>> {
    let mut names = SmallVec::new();
    loop {
        text = text.trim_start_matches(is_separator);
        let (name, rest) = match text.strip_prefix('[') {
            _ if text.is_empty() => return Some(names),
            Some(inside) => {
                let mut end = inside.find(']')?;
                while inside[end..].starts_with("]]") {
                    end += 2 + inside[end + 2..].find(']')?;
                }
                (inside[..end].replace("]]", "]").into(), &inside[end + 1..])
            }
            None => {
                let (name, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
                (EcoString::from(name), rest)
            }
        };
        if name.is_empty() || name.contains(char::is_control) || rest.starts_with(|c| !is_separator(c)) {
            return None;
        }
        names.push(name);
        text = rest;
    }
}

/// Whether two SQL names are the same to a collation that ignores case.
pub(in crate::sqlxml) fn same_name(left: &str, right: &str) -> bool {
    if left.is_ascii() { left.eq_ignore_ascii_case(right) } else { left.to_lowercase() == right.to_lowercase() }
}

/// A name as T-SQL must have it: in brackets, unless it is a plain word that is not reserved.
pub(in crate::sqlxml) struct Quoted<'a>(pub(in crate::sqlxml) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_word = self.0.starts_with(|c: char| c.is_ascii_alphabetic())
            && self.0.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if is_word && !is_reserved(self.0) { f.write_str(self.0) } else { write!(f, "[{}]", self.0.replace(']', "]]")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_name_prints_back_with_the_brackets_that_it_needs() {
        let printed = |text| TableName::parse(text).map(|name| name.to_string());
        assert_eq!(printed("[Sales].Order").as_deref(), Some("Sales.[Order]"));
        assert_eq!(printed("Order Details").as_deref(), Some("[Order Details]"));
        assert_eq!(printed("[a.b]]]").as_deref(), Some("[a.b]]]"));
        assert_eq!(printed("T];drop table U--").as_deref(), Some("[T]];drop table U--]"));
        for bad in ["", "[]", "[a", "[a]b", "[a]]", "a.b.c.d.e", "a\nGO\nb", "[a\rb]"] {
            assert_eq!(printed(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_list_of_columns_splits_at_blanks_outside_brackets() {
        assert_eq!(columns(" a  [b c]\td "), Some(vec!["a".into(), "b c".into(), "d".into()]));
        assert_eq!(columns(" "), None);
    }
}
