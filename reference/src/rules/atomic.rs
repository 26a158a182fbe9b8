//! Rules of the `xs:` types: lexical forms, casts, arithmetic and comparison.

use super::{page, rules};

const CASTING: &str = page!("xquery/type-casting-rules-in-xquery");

rules! { Atomic:
    /// A floating-point zero is written `0.0E0`, or `-0.0E0`.
    ZERO_IS_SCIENTIFIC = "cast.double-to-string.zero", Documented(CASTING),
        w3c: "It is written `0`, or `-0`.";
}
