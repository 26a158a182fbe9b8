//! The moves that make a text smaller: drop, hoist, replace and shorten.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

pub(super) type Span = Range<usize>;

/// A long list is dropped in at most so many runs. Finer ones come within reach as it shrinks.
const MAX_RUNS: usize = 64;
/// For the same reason, an edit must save at least one byte in so many.
const FINEST_SHARE: usize = 4096;
/// A part is replaced by its descendants down to this many levels.
const HOIST_LEVELS: usize = 3;

/// Replaces spans that are in order and do not overlap.
#[derive(PartialEq, Eq)]
pub(super) struct Edit(Vec<(Span, String)>);

impl Edit {
    fn saving(&self) -> usize {
        let (removed, added) = self.0.iter().fold((0, 0), |sum, (span, new)| (sum.0 + span.len(), sum.1 + new.len()));
        removed.saturating_sub(added)
    }

    pub(super) fn apply(&self, text: &str) -> String {
        let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
        for (span, new) in &self.0 {
            result.extend([&text[copied..span.start], new]);
            copied = span.end;
        }
        result + &text[copied..]
    }
}

/// Parts of one sort can stand in for each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    Expression,
    Element,
}

/// Collects the moves on a text from what a reader finds in it.
pub(super) struct Moves<'a> {
    pub(super) text: &'a str,
    edits: Vec<Edit>,
    parts: Vec<(Sort, Span)>,
    names: BTreeMap<String, Vec<Span>>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, edits: Vec::new(), parts: Vec::new(), names: BTreeMap::new() }
    }

    /// One move of several replacements. Of two that overlap, the one that starts first is made.
    pub(super) fn rewrite<S: Into<String>>(&mut self, replacements: impl IntoIterator<Item = (Span, S)>) {
        let mut replacements: Vec<_> = replacements.into_iter().map(|(span, new)| (span, new.into())).collect();
        replacements.sort_by_key(|(span, _)| span.start);
        replacements.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        let edit = Edit(replacements);
        if edit.saving() > self.text.len() / FINEST_SHARE {
            self.edits.push(edit);
        }
    }

    pub(super) fn replace(&mut self, span: Span, new: &str) {
        self.rewrite([(span, new)]);
    }

    /// Neighbouring items that may be dropped: all of them, then halves, quarters and so on.
    pub(super) fn optional(&mut self, items: &[Span]) {
        let mut length = items.len();
        while length > 0 && items.len() <= length * MAX_RUNS {
            for run in items.chunks(length) {
                self.replace(run[0].start..run[run.len() - 1].end, "");
            }
            length = if length == 1 { 0 } else { length.div_ceil(2) };
        }
    }

    /// Characters that may be dropped. A reference such as `&amp;` counts as one.
    pub(super) fn shorten(&mut self, span: Span) {
        let (mut units, mut at) = (Vec::new(), span.start);
        while let Some(first) = self.text[at..span.end].chars().next() {
            let ahead = self.text[at..span.end].bytes().take(12);
            let name = ahead.skip(1).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
            let is_reference = first == '&' && self.text[at + 1 + name..span.end].starts_with(';');
            let end = at + if is_reference { name + 2 } else { first.len_utf8() };
            units.push(at..end);
            at = end;
        }
        self.optional(&units);
    }

    /// A part that one of its descendants may replace.
    pub(super) fn part(&mut self, sort: Sort, span: Span) {
        self.parts.push((sort, span));
    }

    /// A part that may be dropped along with all others of that name, such as a declaration and its instances.
    pub(super) fn named(&mut self, name: &str, span: Span) {
        self.names.entry(name.to_owned()).or_default().push(span);
    }

    /// Takes over the moves on the content of a string literal, whose byte `i` is at `offsets[i]` here.
    /// Unless `edits` is set, only the names are taken.
    pub(super) fn embed(&mut self, mut inner: Moves, offsets: &[usize], edits: bool) {
        let outer = |span: Span| offsets[span.start]..offsets[span.end];
        for (name, spans) in std::mem::take(&mut inner.names) {
            self.names.entry(name).or_default().extend(spans.into_iter().map(outer));
        }
        for Edit(replacements) in if edits { inner.into_edits() } else { Vec::new() } {
            self.rewrite(replacements.into_iter().map(|(span, new)| (outer(span), new.replace('\'', "''"))));
        }
    }

    pub(super) fn into_edits(mut self) -> Vec<Edit> {
        self.hoist();
        for spans in std::mem::take(&mut self.names).into_values().filter(|spans| spans.len() > 1) {
            self.rewrite(spans.into_iter().map(|span| (span, "")));
        }
        self.edits.sort_by_cached_key(|edit| (Reverse(edit.saving()), edit.0[0].0.start));
        self.edits.dedup();
        self.edits
    }

    fn hoist(&mut self) {
        let mut parts = std::mem::take(&mut self.parts);
        parts.sort_by_key(|(sort, span)| (*sort, span.start, Reverse(span.end)));
        parts.dedup();
        let mut ancestors: Vec<(Sort, Span)> = Vec::new();
        for (sort, span) in parts {
            while ancestors.pop_if(|(other, outer)| *other != sort || outer.end < span.end).is_some() {}
            for (_, outer) in ancestors.iter().rev().take(HOIST_LEVELS) {
                let around = [outer.start..span.start, span.end..outer.end];
                self.rewrite(around.into_iter().filter(|side| !side.is_empty()).map(|side| (side, "")));
            }
            ancestors.push((sort, span));
        }
    }
}
