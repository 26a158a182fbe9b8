//! What T-SQL and XQuery share: bracketed tokens, and operators in order of precedence.

use super::moves::{Moves, Sort, Span};

pub(super) struct Token<'a> {
    pub(super) span: Span,
    /// The token as written; for a group, its opening bracket.
    pub(super) text: &'a str,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    /// A name, keyword, variable or number.
    Word,
    Symbol,
    /// A literal or constructor, whose inner moves the language's reader supplies.
    Opaque,
    Group(Vec<Token<'a>>),
}

impl Token<'_> {
    pub(super) fn is(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

/// The tokens that are spelled `text`, at any depth.
pub(super) fn occurrences(tokens: &[Token], text: &str) -> Vec<Span> {
    let within = |token: &Token| match &token.kind {
        Kind::Group(inner) => occurrences(inner, text),
        _ => Vec::from_iter(token.is(&[text]).then(|| token.span.clone())),
    };
    tokens.iter().flat_map(within).collect()
}

/// The length of the start of `text` whose characters all pass.
pub(super) fn run(text: &str, passes: impl Fn(char) -> bool) -> usize {
    text.find(|c| !passes(c)).unwrap_or(text.len())
}

/// The length of `text` up to and including `end`, looked for after `skip` bytes; all of it if there is none.
pub(super) fn through(text: &str, skip: usize, end: &str) -> usize {
    text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len())
}

/// The length of the operator or other symbol that `text` starts with.
pub(super) fn symbol(text: &str) -> usize {
    let pairs = ["<=", ">=", "<>", "!=", "<<", ">>", "//", "::", ":=", ".."];
    if pairs.iter().any(|pair| text.starts_with(pair)) { 2 } else { text.ceil_char_boundary(1) }
}

/// Splits before each of the keywords, and makes the clauses optional.
pub(super) fn clauses<'t, 'a>(moves: &mut Moves, tokens: &'t [Token<'a>], keywords: &[&str]) -> Vec<&'t [Token<'a>]> {
    let clauses: Vec<_> = tokens.chunk_by(|_, next| !next.is(keywords)).collect();
    optional(moves, &clauses);
    clauses
}

/// Splits at each of the operators, and makes the operands optional.
pub(super) fn operands<'t, 'a>(moves: &mut Moves, tokens: &'t [Token<'a>], operators: &[&str]) -> Vec<&'t [Token<'a>]> {
    let pieces: Vec<_> = tokens.chunk_by(|_, next| !next.is(operators)).collect();
    optional(moves, &pieces[pieces.len().min(1)..]);
    let bare = |piece: &'t [Token<'a>]| &piece[usize::from(piece[0].is(operators))..];
    let operands: Vec<_> = pieces.into_iter().map(bare).filter(|operand| !operand.is_empty()).collect();
    if let Some(second) = operands.get(1) {
        moves.replace(tokens[0].span.start..second[0].span.start, "");
    }
    operands
}

/// Each piece goes with the white space before it, and the first with that after it.
fn optional(moves: &mut Moves, pieces: &[&[Token]]) {
    let text = moves.text;
    let with_space = |piece: &&[Token]| {
        let span = span_of(piece);
        match text[..span.start].trim_end().len() {
            0 => 0..span.end + run(&text[span.end..], char::is_whitespace),
            start => start..span.end,
        }
    };
    let spans: Vec<Span> = pieces.iter().map(with_space).collect();
    moves.optional(&spans);
}

/// Splits by each level of operators in turn, loosest first, and gives what lies between them all.
pub(super) fn primaries<'t, 'a>(
    moves: &mut Moves,
    tokens: &'t [Token<'a>],
    levels: &[&[&str]],
) -> Vec<&'t [Token<'a>]> {
    if tokens.is_empty() {
        return Vec::new();
    }
    moves.part(Sort::Expression, span_of(tokens));
    let Some((operators, tighter)) = levels.split_first() else { return vec![tokens] };
    operands(moves, tokens, operators).into_iter().flat_map(|operand| primaries(moves, operand, tighter)).collect()
}

/// Lets the comments and layout between tokens collapse, all at once or one gap at a time.
pub(super) fn collapse(moves: &mut Moves, gaps: &[Span]) {
    let text = moves.text;
    let collapsed = |gap: &Span| match &text[gap.clone()] {
        _ if gap.start == 0 || gap.end == text.len() => (gap.clone(), ""),
        space if space.contains('\n') => (gap.clone(), "\n"),
        _ => (gap.clone(), " "),
    };
    moves.rewrite(gaps.iter().map(collapsed));
    for gap in gaps {
        moves.rewrite([collapsed(gap)]);
    }
}
