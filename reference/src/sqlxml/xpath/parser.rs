//! Reads XPath 1.0. Whether `*` or `div` is an operator or a name follows from where the parser is.

use std::mem;

use super::syntax::{Axis, Connective, Expr, Infix, Origin, Step, Test};
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::sql::{Comparison, Operator};
use crate::sqlxml::error::{Error, Result};
use crate::xml::chars::{is_name_char, is_name_start, is_space};

/// Each operator with its precedence. A longer one comes before its own beginning.
const OPERATORS: [(&str, u8, Infix); 14] = [
    ("or", 1, Infix::Logic(Connective::Or)),
    ("and", 2, Infix::Logic(Connective::And)),
    ("=", 3, Infix::Compare(Comparison::Equal)),
    ("!=", 3, Infix::Compare(Comparison::NotEqual)),
    ("<=", 4, Infix::Compare(Comparison::LessOrEqual)),
    ("<", 4, Infix::Compare(Comparison::Less)),
    (">=", 4, Infix::Compare(Comparison::GreaterOrEqual)),
    (">", 4, Infix::Compare(Comparison::Greater)),
    ("+", 5, Infix::Arithmetic(Operator::Add)),
    ("-", 5, Infix::Arithmetic(Operator::Subtract)),
    ("*", 6, Infix::Arithmetic(Operator::Multiply)),
    ("div", 6, Infix::Arithmetic(Operator::Divide)),
    ("mod", 6, Infix::Arithmetic(Operator::Modulo)),
    ("|", ABOVE_MINUS, Infix::Union),
];
const ABOVE_MINUS: u8 = 7;

const NODE_KINDS: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

pub(in crate::sqlxml) fn parse(text: &str) -> Result<Expr<'_>> {
    Limit::XPATH_SIZE.check(text.len())?;
    let mut parser = Parser { text, rest: text.trim_start_matches(is_space), depth: 0, height: 0 };
    let expr = parser.expr(0)?;
    if parser.rest.is_empty() { Ok(expr) } else { Err(parser.expected("an operator or the end")) }
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to be read. It never begins with white space.
    rest: &'a str,
    /// How many expressions are open.
    depth: usize,
    /// The height of the tallest tree that the open expression has so far.
    height: usize,
}

impl<'a> Parser<'a> {
    /// An expression whose operators have at least this precedence.
    fn expr(&mut self, precedence: u8) -> Result<Expr<'a>> {
        self.depth += 1;
        Limit::XPATH_NESTING.check(self.depth)?;
        let outer_height = mem::take(&mut self.height);
        let mut left = recurse(|| match precedence <= ABOVE_MINUS && self.eat("-") {
            true => self.expr(ABOVE_MINUS).map(|operand| Expr::Negate(Box::new(operand))),
            false => self.path(),
        })?;
        loop {
            self.height += 1;
            Limit::XPATH_NESTING.check(self.height)?;
            let Some((level, operator)) = self.operator(precedence) else { break };
            left = Expr::Binary(operator, Box::new(left), Box::new(self.expr(level + 1)?));
        }
        self.depth -= 1;
        self.height = self.height.max(outer_height);
        Ok(left)
    }

    fn operator(&mut self, precedence: u8) -> Option<(u8, Infix)> {
        let word = ncname(self.rest);
        let is_next = |symbol| if word.is_empty() { self.rest.starts_with(symbol) } else { word == symbol };
        let &(symbol, level, operator) = OPERATORS.iter().find(|entry| is_next(entry.0))?;
        (level >= precedence && self.eat(symbol)).then_some((level, operator))
    }

    fn path(&mut self) -> Result<Expr<'a>> {
        let mut steps = Vec::new();
        let origin = if let Some(primary) = self.primary()? {
            if !self.rest.starts_with(['[', '/']) {
                return Ok(primary);
            }
            Origin::Filter(Box::new(primary), self.predicates()?)
        } else if let Some(after) = self.rest.strip_prefix('/') {
            let begins_step = |c| is_name_start(c) || matches!(c, '/' | '.' | '@' | '*');
            if !after.trim_start_matches(is_space).starts_with(begins_step) {
                self.take(1);
            }
            Origin::Root
        } else {
            steps.push(self.step()?);
            Origin::Context
        };
        loop {
            if self.eat("//") {
                steps.push(any_node(Axis::DescendantOrSelf));
            } else if !self.eat("/") {
                return Ok(Expr::Path(origin, steps));
            }
            steps.push(self.step()?);
        }
    }

    fn primary(&mut self) -> Result<Option<Expr<'a>>> {
        let name = qname(self.rest);
        Ok(Some(match self.rest.as_bytes() {
            [b'"' | b'\'', ..] => Expr::String(self.literal()?),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Expr::Number(self.number()?),
            [b'$', ..] => match qname(&self.rest[1..]).len() {
                0 => return Err(self.expected("a name after `$`")),
                length => Expr::Variable(&self.take(1 + length)[1..]),
            },
            [b'(', ..] => {
                self.take(1);
                let inner = self.expr(0)?;
                self.expect(")")?;
                inner
            }
            _ if self.follows(name, "(") && !NODE_KINDS.contains(&name) => self.call(name)?,
            _ => return Ok(None),
        }))
    }

    fn literal(&mut self) -> Result<&'a str> {
        let (quote, inside) = self.rest.split_at(1);
        let length = inside.find(quote).ok_or_else(|| self.expected("a string with a closing quote"))?;
        Ok(&self.take(length + 2)[1..=length])
    }

    fn number(&mut self) -> Result<f64> {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(self.rest);
        let length = self.rest[whole..].strip_prefix('.').map_or(whole, |after| whole + 1 + digits(after));
        self.take(length).parse().map_err(|_| self.expected("a number"))
    }

    fn call(&mut self, name: &'a str) -> Result<Expr<'a>> {
        self.take(name.len());
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.expr(0)?);
        }
        Ok(Expr::Call(name, arguments))
    }

    fn step(&mut self) -> Result<Step<'a>> {
        if self.eat("..") {
            return Ok(any_node(Axis::Parent));
        } else if self.eat(".") {
            return Ok(any_node(Axis::Itself));
        }
        let word = ncname(self.rest);
        let axis = if self.follows(word, "::") {
            let axis = Axis::named(word).ok_or_else(|| self.expected("an axis"))?;
            self.take(word.len());
            self.expect("::")?;
            axis
        } else if self.eat("@") {
            Axis::Attribute
        } else {
            Axis::Child
        };
        Ok(Step { axis, test: self.test()?, predicates: self.predicates()? })
    }

    fn test(&mut self) -> Result<Test<'a>> {
        let name = qname(self.rest);
        let length = match name.len() {
            0 if self.rest.starts_with('*') => 1,
            0 => return Err(self.expected("a name")),
            length if self.rest[length..].starts_with(":*") => length + 2,
            length => length,
        };
        let name = self.take(length);
        if NODE_KINDS.contains(&name) && self.eat("(") {
            if name == "processing-instruction" && self.rest.starts_with(['"', '\'']) {
                self.literal()?;
            }
            self.expect(")")?;
            return Ok(Test::Kind(name));
        }
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        Ok(Test::Name { prefix, local })
    }

    fn predicates(&mut self) -> Result<Vec<Expr<'a>>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(self.expr(0)?);
            self.expect("]")?;
        }
        Ok(predicates)
    }

    /// Whether the rest begins with a name, and the symbol comes next.
    fn follows(&self, name: &str, symbol: &str) -> bool {
        !name.is_empty() && self.rest[name.len()..].trim_start_matches(is_space).starts_with(symbol)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start_matches(is_space);
        token
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::refused(Rule::PATH_FROM_ROOT, format_args!("expected {what} at character {place} of the XPath"))
    }
}

fn any_node(axis: Axis) -> Step<'static> {
    Step { axis, test: Test::Kind("node"), predicates: Vec::new() }
}

/// The name without a colon that the text begins with; empty if there is none.
fn ncname(text: &str) -> &str {
    let length = if text.starts_with(is_name_start) { text.find(|c| !is_name_char(c)) } else { Some(0) };
    &text[..length.unwrap_or(text.len())]
}

fn qname(text: &str) -> &str {
    let first = ncname(text).len();
    match text[first..].strip_prefix(':').map(ncname) {
        Some(local) if first > 0 && !local.is_empty() => &text[..first + 1 + local.len()],
        _ => &text[..first],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abbreviations_and_precedence_mean_what_the_long_forms_do() {
        for (short, long) in [
            ("a/@b", " child :: a / attribute::b "),
            ("//a/../.", "/descendant-or-self::node()/a/parent::node()/self::node()"),
            ("1 or 2 and 3 = 4 < 5 + 6 * -a | b", "1 or (2 and (3 = (4 < (5 + (6 * (-(a | b)))))))"),
            ("1 - 2 - 3 div 4 mod 5", "(1 - 2) - ((3 div 4) mod 5)"),
            ("div div div * *", "((child::div) div (child::div)) * (child::*)"),
            ("a-b -c", "(a-b) - (c)"),
            ("1. + .5", "1 + 0.50"),
        ] {
            assert_eq!(parse(short).unwrap(), parse(long).unwrap(), "{short}");
        }
    }

    #[test]
    fn a_syntax_error_names_its_place() {
        for (text, message) in [
            ("é[1", "expected `]` at character 4"),
            ("a/", "expected a name at character 3"),
            ("a[1e3]", "expected `]` at character 4"),
            ("a['b]", "expected a string with a closing quote at character 3"),
            ("up::a", "expected an axis at character 1"),
            ("a AND b", "expected an operator or the end at character 3"),
            ("..[a]", "expected an operator or the end at character 3"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{text}: {error}");
        }
    }

    #[test]
    fn every_kind_of_nesting_meets_the_limit() {
        let chains = (0..20).fold("1".to_owned(), |inner, _| format!("({inner}){}", "+1".repeat(20)));
        for text in ["(".repeat(100_000), "-".repeat(100_000), "a[".repeat(100_000), "1+".repeat(100_000), chains] {
            assert_eq!(parse(&text), Err(Limit::XPATH_NESTING.into()));
        }
    }
}
