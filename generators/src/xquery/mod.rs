//! Writes XQuery expressions of a wanted type, over a known document.

mod construct;
mod flwor;
mod path;
mod predicate;
mod value;

use std::fmt;

use crate::atomic::{Kind, Quality};
use crate::call::Call;
use crate::document::{Document, Namespace};
use crate::draw::Draw;
use crate::family::Family;
pub(crate) use path::Nodes;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// FLWOR, `if` and the quantifiers.
    Clause,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Cast,
    Unary,
    Primary,
}

/// An expression. It gets only the brackets that it needs, so that precedence is tested too.
pub(crate) struct Expr {
    pub(crate) text: String,
    level: Level,
}

impl Expr {
    fn new(level: Level, text: String) -> Self {
        Self { text, level }
    }

    fn call(function: &str, argument: &str) -> Self {
        [function, "(", argument, ")"].concat().into()
    }

    /// Its text, for a place that needs an expression of this level.
    pub(crate) fn at(self, level: Level) -> String {
        if self.level < level { ["(", &self.text, ")"].concat() } else { self.text }
    }

    pub(crate) fn infix(self, operator: &str, right: Self) -> Self {
        let (level, left_level, right_level) = match operator {
            "or" => (Level::Or, Level::Or, Level::And),
            "and" => (Level::And, Level::And, Level::Comparison),
            "+" | "-" => (Level::Sum, Level::Sum, Level::Product),
            "*" | "div" | "mod" => (Level::Product, Level::Product, Level::Cast),
            _ => (Level::Comparison, Level::Sum, Level::Sum),
        };
        let mut text = self.at(left_level);
        text.extend([" ", operator, " ", &right.at(right_level)]);
        Self { text, level }
    }
}

impl From<String> for Expr {
    /// A literal, a call, a path or something in brackets.
    fn from(text: String) -> Self {
        Self { level: if text.starts_with(['-', '+']) { Level::Unary } else { Level::Primary }, text }
    }
}

impl From<&str> for Expr {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// What a variable is bound to.
enum Binding {
    Item(Kind),
    Items(Kind),
    Nodes(Nodes),
}

pub(crate) const GENERAL_COMPARISONS: &[&str] = &["=", "!=", "<", "<=", ">", ">="];
pub(crate) const VALUE_COMPARISONS: &[&str] = &["eq", "ne", "lt", "le", "gt", "ge"];

/// How a query names what is in the document's namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Wildcard,
    Prefix,
    Default,
}

pub(crate) struct Writer<'a> {
    pub(crate) draw: &'a mut Draw,
    pub(crate) document: &'a Document,
    naming: Naming,
    /// The context node.
    pub(crate) focus: Nodes,
    in_predicate: bool,
    reads_document: bool,
    variables: Vec<(&'static str, Binding)>,
    /// Whether a static error is still to be written. There is at most one, so that none can hide another.
    pub(crate) may_err: bool,
    pub(crate) has_erred: bool,
    /// Whether XQuery 1.0 leaves something written so far to the processor. That includes any
    /// run-time error, since a processor need not evaluate what it can do without.
    pub(crate) open: bool,
    /// Whether the dialects disagree about the type of something written so far.
    pub(crate) loosely_typed: bool,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(draw: &'a mut Draw, document: &'a Document) -> Self {
        let naming = match document.namespace {
            Namespace::Default if draw.percent(50) => Naming::Default,
            Namespace::Default | Namespace::Prefix(_) if draw.percent(75) => Naming::Prefix,
            _ => Naming::Wildcard,
        };
        let may_err = draw.uses("static errors") && draw.percent(20);
        let (focus, variables) = (Nodes::context(0, 1), Vec::new());
        let [in_predicate, reads_document, has_erred, open, loosely_typed] = [false; 5];
        Self {
            draw,
            document,
            naming,
            focus,
            in_predicate,
            reads_document,
            variables,
            may_err,
            has_erred,
            open,
            loosely_typed,
        }
    }

    pub(crate) fn prolog(&self) -> &'static str {
        match self.naming {
            Naming::Wildcard => "",
            Naming::Prefix => "declare namespace p=\"u\"; ",
            Naming::Default => "declare default element namespace \"u\"; ",
        }
    }

    /// `query()` on the document, which is left out if the body does not look at it.
    pub(crate) fn call(&self, family: Family, body: String) -> Call {
        let (document, prolog) = if self.reads_document { (&*self.document.text, self.prolog()) } else { ("", "") };
        Call { prolog, settled: !self.open, ..Call::new(family, document.to_owned(), body) }
    }

    /// Whether to write the case's static error here.
    fn errs(&mut self, chance: usize) -> bool {
        let errs = self.may_err && self.draw.percent(chance);
        if errs {
            (self.may_err, self.has_erred, self.open) = (false, true, true);
        }
        errs
    }

    /// Brings a variable into scope, and gives its name. Now and then it shadows another.
    fn bind(&mut self, binding: Binding) -> &'static str {
        let names = ["$v", "$w", "$x", "$y"];
        let name = if self.draw.percent(8) { "$v" } else { names[self.variables.len() % names.len()] };
        self.variables.push((name, binding));
        name
    }

    /// One of the variables in sight that `suits` makes something of.
    fn variable<T>(&mut self, suits: impl Fn(&'static str, &Binding) -> Option<T>) -> Option<T> {
        let variables = &self.variables;
        let is_visible = |&index: &usize| variables[index + 1..].iter().all(|(name, _)| *name != variables[index].0);
        let start = self.draw.below(variables.len());
        let mut visible = (start..variables.len()).chain(0..start).filter(is_visible);
        visible.find_map(|index| suits(variables[index].0, &variables[index].1))
    }
}

/// A numeric literal of that kind, perhaps with a sign.
pub(crate) fn number_literal(draw: &mut Draw, kind: Kind, quality: Quality) -> String {
    let spelling = kind.base().spelling(draw, quality);
    let text = spelling.trim_matches(' ');
    match kind {
        _ if text.contains(['I', 'N', '&']) => number_literal(draw, kind, quality),
        Kind::Double if !text.contains(['e', 'E']) => [text, "e0"].concat(),
        Kind::Decimal if !text.contains('.') => [text, ".0"].concat(),
        _ => text.to_owned(),
    }
}

fn quoted(text: &str) -> String {
    ["\"", text, "\""].concat()
}
