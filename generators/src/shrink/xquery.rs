//! Reads XQuery and XPath leniently.

use super::expression::{
    Kind, Token, clauses, collapse, occurrences, operands, primaries, run, span_of, symbol, through,
};
use super::moves::{Moves, Sort, Span};
use super::{MAX_NESTING, markup};

const OPENERS: &[&str] = &["for", "let", "some", "every", "if"];
const CLAUSES: &[&str] = &["for", "let", "where", "stable", "order", "then"];
const CLOSERS: &[&str] = &["return", "satisfies", "else"];
const BINDERS: &[&str] = &["in", ":=", "by"];
const OPERATORS: &[&[&str]] = &[
    &["or"],
    &["and"],
    &["=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "le", "gt", "ge", "is", "<<", ">>"],
    &["+", "-"],
    &["*", "div", "idiv", "mod"],
    &["|", "union", "intersect", "except", "to"],
];
const TYPE_OPERATORS: &[&str] = &["cast", "castable", "treat", "instance"];

pub(super) fn read(moves: &mut Moves) {
    enclosed(moves, 0, 0);
}

/// Reads from `start` to the end of the text or, if `depth` is positive, past a closing bracket.
/// Gives where it stopped.
pub(super) fn enclosed(moves: &mut Moves, start: usize, depth: usize) -> usize {
    let mut lexer = Lexer { moves, at: start, gaps: Vec::new() };
    let tokens = lexer.tokens(depth);
    let Lexer { at, gaps, .. } = lexer;
    collapse(moves, &gaps);
    if let Some(body) = operands(moves, &tokens, &[";"]).pop() {
        sequence(moves, body);
    }
    at
}

struct Lexer<'m, 'a> {
    moves: &'m mut Moves<'a>,
    at: usize,
    gaps: Vec<Span>,
}

impl<'a> Lexer<'_, 'a> {
    fn tokens(&mut self, depth: usize) -> Vec<Token<'a>> {
        let mut tokens: Vec<Token> = Vec::new();
        loop {
            self.skip_gap();
            let (start, rest) = (self.at, &self.moves.text[self.at..]);
            let Some(first) = rest.chars().next() else { return tokens };
            let wants_operand = tokens.last().is_none_or(precedes_operand);
            let (mut text, mut kind) = (&rest[..symbol(rest)], Kind::Symbol);
            self.at += text.len();
            match first {
                ')' | ']' | '}' if depth > 0 => return tokens,
                '(' | '[' | '{' if depth < MAX_NESTING => kind = Kind::Group(self.tokens(depth + 1)),
                '"' | '\'' => {
                    (self.at, kind) = (start + through(rest, 1, text), Kind::Opaque);
                    self.moves.shorten(start + 1..start + 1 + run(&rest[1..], |c| c != first));
                }
                '<' if wants_operand && depth < MAX_NESTING => {
                    (self.at, text, kind) = (markup::constructor(self.moves, start, depth + 1), "", Kind::Opaque);
                }
                // A wildcard, which must not pass for the operator.
                '*' if wants_operand => (text, kind) = ("", Kind::Word),
                _ if first.is_alphanumeric() || "_$".contains(first) => {
                    (text, kind) = (&rest[..word(rest)], Kind::Word);
                    self.at = start + text.len();
                    if first.is_ascii_digit() && text.len() > 1 {
                        self.moves.shorten(start..self.at);
                    }
                }
                _ => {}
            }
            tokens.push(Token { span: start..self.at, text, kind });
        }
    }

    fn skip_gap(&mut self) {
        let (start, text) = (self.at, self.moves.text);
        self.at += run(&text[self.at..], char::is_whitespace);
        while text[self.at..].starts_with("(:") {
            self.at += through(&text[self.at..], 2, ":)");
            self.at += run(&text[self.at..], char::is_whitespace);
        }
        if self.at > start {
            self.gaps.push(start..self.at);
        }
    }
}

fn word(text: &str) -> usize {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let goes_on = |(at, c): &(usize, char)| match c {
        '-' | '+' if is_number => text[..*at].ends_with(['e', 'E']),
        _ => c.is_alphanumeric() || "_-.".contains(*c),
    };
    text.char_indices().skip(1).find(|next| !goes_on(next)).map_or(text.len(), |(at, _)| at)
}

fn precedes_operand(token: &Token) -> bool {
    match token.kind {
        Kind::Symbol => !token.is(&[".", "..", "?"]),
        Kind::Word => [CLAUSES, CLOSERS, BINDERS].iter().chain(OPERATORS).any(|words| token.is(words)),
        Kind::Opaque | Kind::Group(_) => false,
    }
}

/// Expressions between commas. A FLWOR, quantifier or `if` takes in all that follows it.
fn sequence(moves: &mut Moves, mut tokens: &[Token]) {
    while !tokens.is_empty() {
        simplify(moves, tokens);
        let opens = |pair: &[Token]| pair[0].is(OPENERS) && pair[1].text.starts_with(['$', '(']);
        let (plain, rest) = tokens.split_at(tokens.windows(2).position(opens).unwrap_or(tokens.len()));
        for item in operands(moves, plain, &[","]) {
            operation(moves, item);
        }
        if rest.is_empty() {
            return;
        }
        simplify(moves, rest);
        let (head, tail) = rest.split_at(rest.iter().position(|token| token.is(CLOSERS)).unwrap_or(rest.len()));
        tokens = tail.get(1..).unwrap_or_default();
        let clauses = clauses(moves, head, CLAUSES);
        for (index, clause) in clauses.iter().enumerate() {
            for item in operands(moves, &clause[1..], &[","]) {
                let start = item.iter().position(|token| token.is(BINDERS)).map_or(0, |binder| binder + 1);
                operation(moves, &item[start..]);
            }
            let end = if clauses.len() == 1 { tokens } else { clauses.get(index + 1).copied().unwrap_or(tail) };
            inline(moves, clause, end, rest);
        }
    }
}

/// Puts the value of a binding clause in place of its variable, and drops all from there up to `next`.
fn inline(moves: &mut Moves, clause: &[Token], next: &[Token], scope: &[Token]) {
    let ([keyword, variable, _, value @ ..], [next, ..]) = (clause, next) else { return };
    // Each binding looks through its whole scope, which would be slow for thousands.
    if variable.text.starts_with('$') && scope.len() < 2000 {
        let text = &moves.text[span_of(value)];
        let value = if value.len() == 1 { text.to_owned() } else { format!("({text})") };
        let uses = occurrences(scope, variable.text).into_iter().filter(|span| span.start >= next.span.start);
        moves.rewrite(uses.map(|span| (span, &*value)).chain([(keyword.span.start..next.span.start, "")]));
    }
}

fn simplify(moves: &mut Moves, tokens: &[Token]) {
    let span = span_of(tokens);
    moves.part(Sort::Expression, span.clone());
    if span.len() > 3 {
        for simplest in ["1", "."] {
            moves.replace(span.clone(), simplest);
        }
    }
}

fn operation(moves: &mut Moves, tokens: &[Token]) {
    for operand in primaries(moves, tokens, OPERATORS) {
        simplify(moves, operand);
        let path = &operand[..operand.iter().position(|token| token.is(TYPE_OPERATORS)).unwrap_or(operand.len())];
        if !path.is_empty() {
            simplify(moves, path);
        }
        for (index, step) in operands(moves, path, &["/", "//"]).into_iter().enumerate() {
            if index > 0 {
                moves.replace(path[0].span.start..step[0].span.start, "//");
            }
            self::step(moves, step);
        }
    }
}

fn step(moves: &mut Moves, tokens: &[Token]) {
    for (index, token) in tokens.iter().enumerate() {
        match &token.kind {
            Kind::Group(inner) => {
                if token.is(&["["]) {
                    moves.replace(token.span.clone(), "");
                } else if index == 0 {
                    moves.part(Sort::Expression, token.span.clone());
                }
                sequence(moves, inner);
            }
            Kind::Symbol if token.is(&["::", ":"]) => {
                moves.replace(tokens[index.saturating_sub(1)].span.start..token.span.end, "");
            }
            _ => {}
        }
    }
}
