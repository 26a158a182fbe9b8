//! Draws queries that SQLXML accepts, and that no order of evaluation can make fail.
//!
//! A server may convert a value before the test that should shield it, so an operand is drawn only
//! if every value of its column can go through the operation.

use super::domain::Reach;
use super::expr::{Expr, Path, Step};
use super::model::{Model, NULL, Node};
use crate::draw::{Draw, choose};

const COMPARISONS: &[&str] = &["=", "=", "=", "!=", "!=", "<", "<=", ">", ">="];
const NUMBERS: &[&str] = &["0", "1", "1", "2", "4", "9", "10", "0.5", "9.5", "1.0", ".2", "98", "45000"];
const DIVISORS: &[&str] = &["1", "2", "3", "0.1", "10"];
const NUMERALS: &[&str] = &["1", "10", " 2 ", "0.50", "-1", "", "+1", "1e1"];
const STRINGS: &[&str] = &["a", "A", "a ", "b", "", " ", "1", "10", "9", "true", "1.000000000000000e+000"];

pub(super) struct Writer<'a> {
    pub(super) draw: &'a mut Draw,
    pub(super) model: &'a Model,
    /// Whether operands may fail after all, as they may in a query that never reaches a server.
    pub(super) reckless: bool,
    has_variable: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(draw: &'a mut Draw, model: &'a Model) -> Self {
        Self { draw, model, reckless: false, has_variable: false }
    }

    /// A whole query, whose predicates are drawn by `predicate`.
    pub(super) fn query(&mut self, mut predicate: impl FnMut(&mut Self, usize) -> Expr) -> Path {
        let model = self.model;
        let first_row = usize::from(model.nodes[0].constant);
        let target = choose! { self.draw;
            6 => None,
            3 => self.node(0, |node| node.rows.is_some() && !node.attribute),
            1 => self.node(0, |node| node.field.is_none_or(|field| field.reach() > Reach::Presence || !node.attribute)),
        };
        let mut route: Vec<usize> = model.lineage(target.unwrap_or(first_row)).collect();
        route.reverse();
        let mut steps: Vec<Step> = route.iter().map(|&id| self.step(id)).collect();
        let open: Vec<usize> = (0..route.len()).filter(|&place| !model.nodes[route[place]].constant).collect();
        if open.is_empty() {
            steps.extend([self.step(first_row), Step::new("", "..")]);
            steps[1].predicates.push(predicate(self, first_row));
        }
        for _ in 0..open.len().min(1) * (1 + usize::from(self.draw.percent(10))) {
            let place = self.draw.pick(&open);
            steps[place].predicates.push(predicate(self, route[place]));
        }
        if route.len() > 1 && self.draw.percent(12) {
            steps.push(self.step_up(route[route.len() - 2]));
        }
        Path { absolute: self.draw.percent(25), steps }
    }

    pub(super) fn condition(&mut self, at: usize, depth: usize) -> Expr {
        let deeper = depth.saturating_sub(1);
        let drawn = choose! { self.draw;
            22 => self.value(at, Reach::Strings, deeper).map(|(path, node)| (path, self.string_near(node))).map(|it| self.compare(it)),
            12 => self.value(at, Reach::Days, deeper).map(|(path, node)| (path, self.number_near(node))).map(|it| self.compare(it)),
            7 => self.compare_sets(at, deeper),
            10 => self.node(at, |_| true).map(|node| self.existence(at, node, deeper)),
            7 => self.compare_computed(at, depth, true),
            7 => self.compare_computed(at, depth, false),
            3 => Some((self.number(at, depth), self.number(at, deeper))).map(|sides| self.compare(sides)),
            5 => Some((self.string(at, deeper), self.string(at, 0))).map(|sides| self.compare(sides)),
            2 => Some((self.number(at, deeper), self.numeral())).map(|sides| self.compare(sides)),
            3 => Some((self.number(at, deeper), self.truth())).map(|sides| self.compare(sides)),
            2 => Some(Expr::binary(self.string(at, deeper), self.draw.pick(&["=", "!="]), self.truth())),
            2 => Some(Expr::call("boolean", self.number(at, deeper))),
            5 => Some(Expr::call(self.draw.pick(&["boolean", "not"]), self.string(at, deeper))),
            1 => Some(self.truth()),
            8 if depth > 0 => Some(Expr::call("not", self.condition(at, deeper))),
            10 if depth > 0 => {
                Some(Expr::binary(self.condition(at, deeper), self.draw.pick(&["and", "or"]), self.condition(at, deeper)))
            },
            3 if depth > 0 => {
                let other = if self.draw.percent(60) { self.truth() } else { self.boolean(at, 0) };
                Some((self.boolean(at, deeper), other)).map(|sides| self.compare(sides))
            },
        };
        drawn.unwrap_or_else(|| self.condition(at, deeper))
    }

    /// A condition that is of the boolean type itself, and not only as a predicate.
    fn boolean(&mut self, at: usize, depth: usize) -> Expr {
        match self.condition(at, depth) {
            path @ Expr::Path(_) => Expr::call("boolean", path),
            condition => condition,
        }
    }

    pub(super) fn existence(&mut self, at: usize, node: usize, depth: usize) -> Expr {
        let path = self.path(at, node, depth);
        choose! { self.draw;
            4 => path,
            2 => Expr::call("not", path),
            3 => {
                let truth = self.truth();
                self.compare((path, truth))
            },
        }
    }

    fn compare_sets(&mut self, at: usize, depth: usize) -> Option<Expr> {
        let (reach, operators) = choose! { self.draw;
            1 => (Reach::Strings, &["=", "!="][..]),
            1 => (Reach::Numbers, COMPARISONS),
        };
        let ((left, _), (right, _)) = (self.value(at, reach, depth)?, self.value(at, reach, 0)?);
        Some(Expr::binary(left, self.draw.pick(operators), right))
    }

    /// A comparison that converts a set as a whole, aimed at one of its values.
    pub(super) fn compare_computed(&mut self, at: usize, depth: usize, is_nested: bool) -> Option<Expr> {
        let reach = if self.draw.percent(50) { Reach::Strings } else { Reach::Arithmetic };
        let table = self.model.nodes[at].table;
        let fits = |node: &Node| node.field.is_some_and(|field| field.reach() >= reach);
        let id =
            self.node(at, |node| fits(node) && (node.table > table || !is_nested)).or_else(|| self.node(at, fits))?;
        let (path, node) = (self.path(at, id, depth.saturating_sub(1)), &self.model.nodes[id]);
        let sides = choose! { self.draw;
            1 if reach == Reach::Strings => (Expr::call("string", path), self.string_near(node)),
            2 if reach != Reach::Strings => (Expr::call("number", path), self.number_near(node)),
            3 if reach != Reach::Strings => {
                let (operator, operand) = self.draw.pick(&[("+", "0"), ("*", "1"), ("-", "1"), ("div", "1"), ("*", "2")]);
                (Expr::binary(path, operator, Expr::Token(operand)), self.number_near(node))
            },
        };
        Some(self.compare(sides))
    }

    pub(super) fn compare(&mut self, (left, right): (Expr, Expr)) -> Expr {
        let (left, right) = if self.draw.percent(15) { (right, left) } else { (left, right) };
        Expr::binary(left, self.draw.pick(COMPARISONS), right)
    }

    /// An expression of the number type.
    pub(super) fn number(&mut self, at: usize, depth: usize) -> Expr {
        match self.summand(at, depth) {
            converted @ (Expr::Path(_) | Expr::String(_)) => Expr::call("number", converted),
            number => number,
        }
    }

    /// An operand of arithmetic.
    pub(super) fn summand(&mut self, at: usize, depth: usize) -> Expr {
        let deeper = depth.saturating_sub(1);
        let drawn = choose! { self.draw;
            10 => self.value(at, Reach::Arithmetic, 0).map(|(path, _)| path),
            3 => None,
            2 => Some(self.numeral()),
            8 if depth > 0 => {
                Some(Expr::binary(self.summand(at, deeper), self.draw.pick(&["+", "-", "*"]), self.summand(at, deeper)))
            },
            3 if depth > 0 => {
                let column = self.value(at, Reach::Division, 0).filter(|_| self.draw.percent(50)).map(|(path, _)| path);
                let divisor = column.unwrap_or_else(|| Expr::Token(self.draw.pick(DIVISORS)));
                let divisor = if self.draw.percent(15) { Expr::Negate(Box::new(divisor)) } else { divisor };
                Some(Expr::binary(self.summand(at, deeper), "div", divisor))
            },
            2 if depth > 0 => Some(Expr::Negate(Box::new(self.summand(at, deeper)))),
            2 if depth > 0 => Some(Expr::call("number", self.boolean(at, 0))),
        };
        drawn.unwrap_or_else(|| Expr::Token(self.draw.pick(NUMBERS)))
    }

    /// An expression of the string type.
    pub(super) fn string(&mut self, at: usize, depth: usize) -> Expr {
        let argument = choose! { self.draw;
            5 => self.value(at, Reach::Strings, 0).map(|(path, _)| path),
            6 => None,
            4 => Some(self.number(at, depth)),
            1 if depth > 0 => Some(self.boolean(at, 0)),
            1 => Some(self.truth()),
        };
        argument.map_or_else(|| Expr::String(self.draw.pick(STRINGS).to_owned()), |it| Expr::call("string", it))
    }

    fn numeral(&mut self) -> Expr {
        Expr::String(self.draw.pick(NUMERALS).to_owned())
    }

    fn truth(&mut self) -> Expr {
        Expr::Token(self.draw.pick(&["true()", "false()"]))
    }

    /// One of a node's values as it was inserted, or what a conversion might make of it.
    fn sample(&mut self, node: &Node) -> &'static str {
        let images = node.field.map_or(&[][..], |field| field.domain.images);
        let values = self.model.values(node);
        let sample = choose! { self.draw;
            12 if !values.is_empty() => self.draw.pick(values),
            4 if !images.is_empty() => self.draw.pick(images),
            1 => NULL,
        };
        if sample == NULL || sample.contains('(') { "1" } else { sample.trim_start_matches('N').trim_matches('\'') }
    }

    pub(super) fn string_near(&mut self, node: &Node) -> Expr {
        let prefix = node.field.filter(|_| self.draw.percent(90)).map_or("", |field| field.prefix);
        let mut text = [prefix, self.sample(node)].concat().replace("''", "'");
        choose! { self.draw;
            12 => {},
            3 => text = if text.contains(char::is_lowercase) { text.to_uppercase() } else { text.to_lowercase() },
            3 => text.push(' '),
            1 => text.truncate(text.floor_char_boundary(text.len() / 2)),
        };
        if !self.has_variable && self.draw.percent(4) {
            self.has_variable = true;
            return Expr::Variable(text);
        }
        Expr::String(text)
    }

    pub(super) fn number_near(&mut self, node: &Node) -> Expr {
        let sample = self.sample(node).trim();
        let digits = sample.strip_prefix('-').unwrap_or(sample);
        let is_number = digits.parse::<f64>().is_ok() && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
        let number = Expr::Token(if is_number { digits } else { self.draw.pick(NUMBERS) });
        if digits.len() < sample.len() { Expr::Negate(Box::new(number)) } else { number }
    }

    /// A path to a node whose value can go this far.
    pub(super) fn value(&mut self, at: usize, reach: Reach, depth: usize) -> Option<(Expr, &'a Node)> {
        let reach = if self.reckless { Reach::Strings } else { reach };
        let id = self.node(at, |node| node.field.is_some_and(|field| field.reach() >= reach))?;
        Some((self.path(at, id, depth), &self.model.nodes[id]))
    }

    /// A node that suits, most likely one below `at`.
    pub(super) fn node(&mut self, at: usize, suits: impl Fn(&Node) -> bool) -> Option<usize> {
        let model = self.model;
        let weight = |(id, node): (usize, &Node)| match node.field {
            _ if !node.extra.is_empty() || !suits(node) => 0,
            Some(field) if field.column == super::model::OWN_KEY => 1,
            None if id == at => 1,
            _ if model.lineage(id).any(|ancestor| ancestor == at) => 8,
            _ => 2,
        };
        let weights: Vec<usize> = model.nodes.iter().enumerate().map(weight).collect();
        weights.iter().any(|&weight| weight > 0).then(|| self.draw.weighted(&weights))
    }

    /// The way from one node to another, perhaps with a predicate on it.
    pub(super) fn path(&mut self, from: usize, to: usize, depth: usize) -> Expr {
        let model = self.model;
        let absolute = self.draw.percent(3);
        let is_shared = |id: &usize| !absolute && model.lineage(from).any(|ancestor| ancestor == *id);
        let mut down: Vec<usize> = model.lineage(to).take_while(|id| !is_shared(id)).collect();
        down.reverse();
        let mut steps = Vec::with_capacity(4);
        if let Some(turn) = model.lineage(to).find(is_shared) {
            let ups = model.lineage(from).take_while(|&id| id != turn).filter_map(|id| model.nodes[id].parent);
            steps.extend(ups.map(|parent| self.step_up(parent)));
        }
        for id in down {
            let mut step = self.step(id);
            if depth > 0 && !model.nodes[id].constant && self.draw.percent(20) {
                step.predicates.push(self.condition(id, depth - 1));
            }
            steps.push(step);
        }
        if steps.is_empty() {
            let is_named = !model.nodes[to].attribute && self.draw.percent(30);
            steps.push(if is_named { Step::new("self::", model.nodes[to].name) } else { Step::new("", ".") });
        }
        Expr::Path(Path { absolute, steps })
    }

    fn step(&mut self, id: usize) -> Step {
        let node = &self.model.nodes[id];
        let axes = if node.attribute { ["@", "attribute::"] } else { ["", "child::"] };
        Step::new(axes[usize::from(self.draw.percent(4))], node.name)
    }

    fn step_up(&mut self, parent: usize) -> Step {
        if self.draw.percent(20) { Step::new("parent::", self.model.nodes[parent].name) } else { Step::new("", "..") }
    }
}
