//! Reads T-SQL leniently.

use super::expression::{
    Kind, Token, clauses, collapse, occurrences, operands, primaries, run, span_of, symbol, through,
};
use super::moves::{Moves, Sort, Span};
use super::{Grammar, MAX_NESTING};

const STATEMENTS: &[&str] = &["declare", "set", "select", "create", "drop", "insert", "with", "print", "go"];
const CLAUSES: &[&str] = &["from", "cross", "outer", "where", "order", "values"];
const OPERATORS: &[&[&str]] =
    &[&["or"], &["and"], &["=", "<>", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];
const METHODS: &[&str] = &["query", "value", "exist", "nodes"];

pub(super) fn read(moves: &mut Moves, into_literals: bool) {
    let mut lexer = Lexer { text: moves.text, at: 0, gaps: Vec::new() };
    let tokens = lexer.tokens(0);
    collapse(moves, &lexer.gaps);
    literals(moves, &tokens, false, into_literals);
    let statements = clauses(moves, &tokens, STATEMENTS);
    for (index, statement) in statements.iter().enumerate() {
        let statement = without_semicolon(statement);
        inline(moves, statement, &statements[index + 1..]);
        if statement.first().is_some_and(|first| !first.is(&["create", "drop"])) {
            clause_lists(moves, statement);
        }
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    gaps: Vec<Span>,
}

impl<'a> Lexer<'a> {
    /// The tokens up to the end of the current group.
    fn tokens(&mut self, depth: usize) -> Vec<Token<'a>> {
        let mut tokens = Vec::new();
        loop {
            self.skip_gap();
            let (start, rest) = (self.at, &self.text[self.at..]);
            let is_word = |c: char| c.is_alphanumeric() || "_@#$".contains(c);
            let (length, mut kind) = match rest.chars().next() {
                None => return tokens,
                Some(')') if depth > 0 => {
                    self.at += 1;
                    return tokens;
                }
                _ if rest.starts_with('\'') || rest.starts_with("N'") => (Literal::new(rest, 0).length, Kind::Opaque),
                Some('[') => (through(rest, 1, "]"), Kind::Word),
                Some('"') => (through(rest, 1, "\""), Kind::Word),
                Some(first) if is_word(first) => (run(rest, is_word), Kind::Word),
                Some(_) => (symbol(rest), Kind::Symbol),
            };
            self.at += length;
            if rest.starts_with('(') && depth < MAX_NESTING {
                kind = Kind::Group(self.tokens(depth + 1));
            }
            tokens.push(Token { span: start..self.at, text: &rest[..length], kind });
        }
    }

    fn skip_gap(&mut self) {
        let start = self.at;
        loop {
            self.at += run(&self.text[self.at..], char::is_whitespace);
            match &self.text[self.at..] {
                rest if rest.starts_with("--") => self.at += through(rest, 2, "\n"),
                rest if rest.starts_with("/*") => self.at += through(rest, 2, "*/"),
                _ => break,
            }
        }
        if self.at > start {
            self.gaps.push(start..self.at);
        }
    }
}

/// A string literal, together with characters spliced into it as `'+nchar(13)+N'`.
struct Literal {
    length: usize,
    content: String,
    /// Where each byte of the content is in the script, and then where the content ends.
    offsets: Vec<usize>,
}

impl Literal {
    fn new(text: &str, offset: usize) -> Self {
        let (mut content, mut offsets, mut at) = (String::new(), Vec::new(), through(text, 0, "'"));
        while let Some(mut c) = text[at..].chars().next() {
            let length = match splice(&text[at..]) {
                Some(length) => {
                    c = '?';
                    length
                }
                None if text[at..].starts_with("''") => 2,
                None if c == '\'' => break,
                None => c.len_utf8(),
            };
            content.push(c);
            offsets.resize(content.len(), offset + at);
            at += length;
        }
        offsets.push(offset + at);
        Self { length: text.len().min(at + 1), content, offsets }
    }
}

fn splice(text: &str) -> Option<usize> {
    let code = text.strip_prefix("'+nchar(").or(text.strip_prefix("'+char("))?;
    let rest = code.trim_start_matches(|c: char| c.is_ascii_digit());
    Some(text.len() - rest.strip_prefix(")+N'").or(rest.strip_prefix(")+'"))?.len())
}

/// With `arguments`, the tokens are those of a method call: a query, and perhaps a type.
fn literals(moves: &mut Moves, tokens: &[Token], arguments: bool, edits: bool) {
    for (index, token) in tokens.iter().enumerate() {
        let start = token.span.start;
        match &token.kind {
            Kind::Group(inner) => literals(moves, inner, index > 0 && tokens[index - 1].is(METHODS), edits),
            Kind::Opaque if !arguments || index == 0 => {
                let Literal { content, offsets, .. } = Literal::new(token.text, start);
                let grammar = if arguments { Grammar::XQuery } else { Grammar::Xml };
                moves.embed(super::read(&content, grammar), &offsets, edits);
                if token.text.starts_with('N') && token.text.is_ascii() && !token.text.contains("nchar(") {
                    moves.replace(start..start + 1, "");
                }
            }
            Kind::Word if edits && token.text.starts_with("0x") && token.text.is_ascii() => {
                let bytes = (start + 2..token.span.end - 1).step_by(2);
                moves.optional(&bytes.map(|at| at..at + 2).collect::<Vec<_>>());
            }
            _ => {}
        }
    }
}

fn without_semicolon<'t, 'a>(statement: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &statement[..statement.len() - usize::from(statement[statement.len() - 1].is(&[";"]))]
}

fn clause_lists(moves: &mut Moves, statement: &[Token]) {
    for clause in clauses(moves, statement, CLAUSES) {
        let keywords =
            clause.iter().take_while(|token| token.is(STATEMENTS) || token.is(CLAUSES) || token.is(&["apply", "by"]));
        list(moves, &clause[keywords.count()..]);
    }
}

fn list(moves: &mut Moves, tokens: &[Token]) {
    for item in operands(moves, tokens, &[","]) {
        // What follows `as` is an alias or a type.
        let (value, alias) = item.split_at(item.iter().position(|token| token.is(&["as"])).unwrap_or(item.len()));
        if !value.is_empty() && !alias.is_empty() {
            moves.replace(span_of(value).end..span_of(alias).end, "");
        }
        for primary in primaries(moves, value, OPERATORS) {
            for (index, token) in primary.iter().enumerate() {
                match &token.kind {
                    Kind::Group(inner) if inner.first().is_some_and(|first| first.is(&["select"])) => {
                        clause_lists(moves, inner)
                    }
                    Kind::Group(_) if index > 0 && primary[index - 1].is(METHODS) => {}
                    Kind::Group(inner) => list(moves, inner),
                    Kind::Symbol if token.is(&["."]) && index > 0 => {
                        moves.part(Sort::Expression, span_of(&primary[..index]))
                    }
                    _ => {}
                }
            }
        }
    }
}

/// Joins a declaration to the assignment after it, or puts its value in place of the variable.
fn inline(moves: &mut Moves, statement: &[Token], later: &[&[Token]]) {
    let [keyword, variable, rest @ ..] = statement else { return };
    // Each declaration looks through the rest of the script, which would be slow for thousands.
    if !keyword.is(&["declare"]) || later.len() > 200 {
        return;
    }
    match (rest.iter().position(|token| token.is(&["="])), later) {
        (Some(equals), [next, ..]) => {
            let kind = &rest[usize::from(rest[0].is(&["as"]))..equals];
            let cast = format!("cast({} as {})", &moves.text[span_of(&rest[equals + 1..])], &moves.text[span_of(kind)]);
            let uses = later.iter().flat_map(|statement| occurrences(statement, variable.text));
            moves.rewrite(uses.map(|span| (span, &*cast)).chain([(keyword.span.start..next[0].span.start, "")]));
        }
        (None, [[set, assigned, ..], ..]) if set.is(&["set"]) && assigned.is(&[variable.text]) => {
            moves.replace(span_of(statement).end..assigned.span.end, "");
        }
        _ => {}
    }
}
