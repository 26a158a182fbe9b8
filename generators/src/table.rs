//! Tables of short texts, written compactly and split at compile time.

/// A `&[&str]` from a literal whose items are separated by `|`, or by a line break and its indentation.
macro_rules! table {
    ($text:literal) => {{
        const ITEMS: &[&str] = &$crate::table::split::<{ $crate::table::count($text) }>($text);
        ITEMS
    }};
}

/// One item of a [`table!`].
macro_rules! one_of {
    ($draw:expr, $text:literal) => {
        $draw.pick($crate::table::table!($text))
    };
}

pub(crate) use {one_of, table};

/// The first item, and the text of the others if there are any.
const fn first(text: &str) -> (&str, Option<&str>) {
    let mut at = 0;
    while at < text.len() {
        let separator = text.as_bytes()[at];
        if matches!(separator, b'|' | b'\n') {
            let rest = text.split_at(at + 1).1;
            return (text.split_at(at).0, Some(if separator == b'\n' { rest.trim_ascii_start() } else { rest }));
        }
        at += 1;
    }
    (text, None)
}

pub(crate) const fn count(mut text: &str) -> usize {
    let mut items = 1;
    while let (_, Some(rest)) = first(text) {
        (items, text) = (items + 1, rest);
    }
    items
}

pub(crate) const fn split<const N: usize>(mut text: &str) -> [&str; N] {
    let (mut items, mut index) = ([""; N], 0);
    while let (item, Some(rest)) = first(text) {
        items[index] = item;
        (index, text) = (index + 1, rest);
    }
    items[index] = text;
    items
}

#[test]
fn items_keep_their_spaces_but_not_the_indentation() {
    assert_eq!(table!("a|| b \n    c|"), ["a", "", " b ", "c", ""]);
}
