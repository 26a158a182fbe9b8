//! The limits of the reference itself. Input past one is `unsupported`, by the limit's name.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Limit {
    name: &'static str,
    pub(crate) most: u64,
    unit: &'static str,
}

impl Limit {
    pub(crate) const SCRIPT_SIZE: Self = Self::new("script size", 256 << 20, "bytes");
    pub(crate) const BATCH_LENGTH: Self = Self::new("batch length", 3_000_000, "tokens");
    pub(crate) const XQUERY_SIZE: Self = Self::new("XQuery size", 4 << 20, "bytes");
    pub(crate) const VALUE_SIZE: Self = Self::new("value size", 256 << 20, "bytes");
    /// All that variables, tables, sorts and results hold at one time.
    pub(crate) const HELD_DATA: Self = Self::new("held data", 1 << 30, "bytes");
    pub(crate) const MAPPING_SIZE: Self = Self::new("mapping schema size", 16 << 20, "bytes");
    pub(crate) const XPATH_SIZE: Self = Self::new("XPath size", 1 << 20, "bytes");
    pub(crate) const SEQUENCE_LENGTH: Self = Self::new("sequence length", 20_000_000, "items");
    /// A step is about one node visited, one expression evaluated or 16 bytes copied.
    pub(crate) const WORK: Self = Self::new("evaluation work", 50_000_000, "steps");

    pub(crate) const TSQL_NESTING: Self = Self::new("T-SQL nesting", 1000, "levels");
    /// Here and in XPath a chain of operators nests too: each one is a level of the syntax tree.
    pub(crate) const XQUERY_NESTING: Self = Self::new("XQuery nesting", 1000, "levels");
    pub(crate) const XPATH_NESTING: Self = Self::new("XPath nesting", 200, "levels");
    pub(crate) const XSD_NESTING: Self = Self::new("XSD nesting", 200, "levels");
    pub(crate) const CONTENT_MODEL_SIZE: Self = Self::new("content model size", 100_000, "particles");
    /// With counted repetitions written out.
    pub(crate) const PATTERN_SIZE: Self = Self::new("pattern size", 100_000, "states");
    /// Only where the dialect lifts the server's own limit.
    pub(crate) const XML_NESTING: Self = Self::new("XML nesting", 1000, "levels");

    const fn new(name: &'static str, most: u64, unit: &'static str) -> Self {
        Self { name, most, unit }
    }

    pub(crate) fn check(self, amount: usize) -> Result<(), Self> {
        if amount as u64 <= self.most { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "input past the {} limit of {} {}", self.name, self.most, self.unit)
    }
}

/// Runs one level of a recursion, on a new stack segment if the thread's own is nearly used up.
/// The nesting limits bound the total; this makes them safe on a thread of any size.
#[inline(always)]
pub(crate) fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
