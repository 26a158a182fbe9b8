//! The functions of XQuery 1.0 that SQL Server lacks.

/// Names, under the fewest and the most arguments that they take.
const LACKING: [(usize, usize, &str); 9] = [
    (0, 0, "current-dateTime current-date current-time implicit-timezone default-collation static-base-uri"),
    (0, 1, "name root base-uri normalize-space collection"),
    (0, 3, "error"),
    (
        1,
        1,
        "node-name nilled document-uri abs codepoints-to-string string-to-codepoints encode-for-uri iri-to-uri \
         escape-html-uri prefix-from-QName in-scope-prefixes boolean exists reverse unordered zero-or-one one-or-more \
         exactly-one doc doc-available years-from-duration months-from-duration days-from-duration hours-from-duration \
         minutes-from-duration seconds-from-duration year-from-dateTime month-from-dateTime day-from-dateTime \
         hours-from-dateTime minutes-from-dateTime seconds-from-dateTime timezone-from-dateTime year-from-date \
         month-from-date day-from-date timezone-from-date hours-from-time minutes-from-time seconds-from-time \
         timezone-from-time",
    ),
    (
        1,
        2,
        "round-half-to-even normalize-unicode resolve-uri lang idref adjust-dateTime-to-timezone \
         adjust-date-to-timezone adjust-time-to-timezone",
    ),
    (
        2,
        2,
        "trace dateTime codepoint-equal string-join resolve-QName QName namespace-uri-for-prefix remove sum min max distinct-values id",
    ),
    (
        2,
        3,
        "compare starts-with ends-with substring-before substring-after matches tokenize index-of subsequence deep-equal",
    ),
    (3, 3, "translate insert-before contains"),
    (3, 4, "replace"),
];

/// Whether a standard processor would run a call that SQL Server refuses.
pub(in crate::xquery) fn is_standard_call(name: &str, arguments: usize) -> bool {
    LACKING.iter().any(|&(fewest, most, names)| {
        (fewest..=most).contains(&arguments) && names.split(' ').any(|lacking| lacking == name)
    })
}

/// Whether the standard gives one of SQL Server's functions a further argument, for a collation.
pub(in crate::xquery) fn takes_collation(name: &str) -> bool {
    matches!(name, "contains" | "distinct-values" | "min" | "max")
}
