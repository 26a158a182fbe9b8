//! Predicates, each drawn from the names and values around a node so that the node satisfies it.

use std::cmp::Ordering;

use super::{Binding, Expr, GENERAL_COMPARISONS, Level, Nodes, VALUE_COMPARISONS, Writer, quoted};
use crate::atomic::Kind;
use crate::document::NodeKind;
use crate::draw::choose;
use crate::table::one_of;

/// The orderings of its operands for which each comparison operator is true.
const TRUE_FOR: [&[Ordering]; 6] = {
    use Ordering::{Equal, Greater, Less};
    [&[Equal], &[Less, Greater], &[Less], &[Less, Equal], &[Greater], &[Greater, Equal]]
};

impl Writer<'_> {
    /// A predicate for that position among so many, and whether it is one that makes a step single.
    pub(super) fn position(&mut self, (position, size): (usize, usize)) -> (String, bool) {
        if self.errs(25) {
            let odd = one_of!(
                self.draw,
                r#"1e0|1e0|xs:float(1)|xs:double("1")|"1"|""|"a"|data(.)|string(.)|(1, 2)|. + 0|number(.)"#
            );
            return (odd.to_owned(), false);
        }
        choose! { self.draw;
            16 => (position.to_string(), true),
            6 if position == size => ("last()".to_owned(), true),
            2 => (format!("last() - {}", size - position), false),
            5 => (self.compare_number("position()".into(), position as f64, true, true).text, false),
            1 => (format!("position() {} last()", if position == size { "=" } else { "<" }), false),
            1 => (format!("position() mod 2 = {}", position % 2), false),
            2 => (format!("{position}{}", one_of!(self.draw, ".0|.0| + 0| * 1| div 1")), false),
            1 => (format!("{}({position})", one_of!(self.draw, "xs:int|xs:byte|xs:decimal||round")), false),
            1 if self.draw.uses("misses") => (one_of!(self.draw, "0|-1|9|1.5|0.5|last() + 1
                4294967297").to_owned(), false),
        }
    }

    /// A Boolean or node-valued predicate on these nodes.
    pub(crate) fn filter(&mut self, nodes: &Nodes, depth: usize) -> String {
        let context = nodes.as_context();
        let outer =
            (std::mem::replace(&mut self.focus, context.clone()), std::mem::replace(&mut self.in_predicate, true));
        let condition = self.condition(&context, true, depth);
        (self.focus, self.in_predicate) = outer;
        condition.text
    }

    /// A condition on one node that is meant to have that truth value for the node aimed at.
    pub(super) fn condition(&mut self, on: &Nodes, truth: bool, depth: usize) -> Expr {
        if self.errs(8) {
            return self.stranger();
        }
        let (other, inner) = (self.draw.percent(50), depth.saturating_sub(1));
        choose! { self.draw;
            14 => self.test(on, truth, depth),
            2 => Expr::call("not", &self.test(on, !truth, depth).text),
            4 if self.draw.uses("logic") => {
                let (first, second) = (self.test(on, truth, inner), self.condition(on, other, inner));
                let operator = if other == truth { one_of!(self.draw, "and|or") } else if truth { "or" } else { "and" };
                if self.draw.percent(50) { first.infix(operator, second) } else { second.infix(operator, first) }
            },
            1 if depth > 0 => {
                let test = self.test(on, other, 0);
                let taken = format!("not({})", self.test(on, !truth, 0));
                let untaken = one_of!(self.draw, "true()|false()|()");
                let (yes, no) = if other { (&*taken, untaken) } else { (untaken, &*taken) };
                Expr::new(Level::Clause, format!("if ({test}) then {yes} else {no}"))
            },
            1 if depth > 0 => {
                let to = self.target(on, !1);
                let range = self.path(on.clone(), to, 0);
                self.quantified(range, truth, inner)
            },
            1 if depth > 0 => self.one(Kind::Boolean, 1),
        }
    }

    pub(super) fn quantified(&mut self, range: Nodes, truth: bool, depth: usize) -> Expr {
        let name = self.bind(Binding::Nodes(range.each("")));
        let each = range.each(name);
        let test = self.condition(&each, truth, depth);
        self.variables.pop();
        let quantifier = if self.draw.percent(75) == truth { "some" } else { "every" };
        Expr::new(Level::Clause, format!("{quantifier} {name} in {} satisfies {test}", range.expr()))
    }

    fn test(&mut self, on: &Nodes, truth: bool, depth: usize) -> Expr {
        let document = self.document;
        let has_focus = self.in_predicate && on.text.is_empty();
        choose! { self.draw;
            9 if document.numbers != 0 => self.number_test(on, truth, depth),
            7 => self.string_test(on, truth, depth),
            4 => {
                let to = self.target(on, !1 & !(1 << on.aim));
                let mut path = self.path(on.clone(), to, depth).expr().text;
                let negated = self.draw.percent(25);
                if negated == truth {
                    path.push_str(one_of!(self.draw, "[9]|[9]|[false()]|/../z|/../@z"));
                }
                if negated { Expr::call("empty", &path) } else { path.into() }
            },
            2 => {
                let to = self.target(on, !1 & !(1 << on.aim));
                let counted = self.path(Nodes::context(on.aim, 1 << on.aim).each(&on.text), to, 0);
                let count = if counted.text.contains('[') { 1 } else { counted.reach.count_ones() };
                self.compare_number(Expr::call("count", &counted.expr().text), count.into(), truth, true)
            },
            2 => {
                let node = &document.nodes[on.aim];
                let (function, value) = choose! { self.draw;
                    3 => ("local-name", node.name),
                    1 => ("namespace-uri", if node.qualified { "u" } else { "" }),
                };
                let argument = if has_focus && self.draw.percent(50) { String::new() } else { on.clone().expr().text };
                self.compare_string(Expr::call(function, &argument), value, truth, true)
            },
            1 if has_focus => self.compare_number("position()".into(), on.place.0 as f64, truth, true),
            1 => {
                let to = self.target(on, !0);
                let other = self.path(on.clone(), to, 0);
                let order = if truth { on.aim.cmp(&to) } else { to.cmp(&on.aim).then(Ordering::Less) };
                let operator = ["<<", "is", ">>"][(order as i8 + 1) as usize];
                self.open |= (on.reach | other.reach) & document.attributes != 0;
                on.clone().expr().infix(operator, self.narrow(other).expr())
            },
            1 => self.kind_test(on, truth),
        }
    }

    fn kind_test(&mut self, on: &Nodes, truth: bool) -> Expr {
        let node = &self.document.nodes[on.aim];
        let name = if node.qualified || self.draw.percent(50) { one_of!(self.draw, "|*") } else { node.name };
        let ty = match node.kind {
            _ if !truth => one_of!(self.draw, "element(z)|attribute(z)|comment()|xs:string").to_owned(),
            NodeKind::Element if self.draw.percent(80) => format!("element({name})"),
            NodeKind::Attribute => format!("attribute({name})"),
            NodeKind::Text => "text()".to_owned(),
            NodeKind::Comment => "comment()".to_owned(),
            NodeKind::Instruction => "processing-instruction()".to_owned(),
            _ => one_of!(self.draw, "node()|item()|node()?").to_owned(),
        };
        Expr::new(Level::Comparison, format!("{} instance of {ty}", on.clone().expr()))
    }

    fn number_test(&mut self, on: &Nodes, truth: bool, depth: usize) -> Expr {
        let to = self.target(on, self.document.numbers);
        let value = self.document.nodes[to].number().unwrap_or_default();
        let nodes = self.path(on.clone(), to, depth);
        self.read_as_numbers(&nodes);
        if self.draw.percent(55) {
            let single = nodes.single && self.draw.percent(30);
            // The standard reads an untyped operand of `eq` as a string.
            self.open |= single;
            return self.compare_number(nodes.expr(), value, truth, single);
        }
        if self.draw.percent(20) {
            let total = Expr::call(one_of!(self.draw, "sum|avg|min|max"), &nodes.expr().text);
            return self.compare_number(total, value, truth, true);
        }
        let is_focus = self.in_predicate && nodes.text.is_empty();
        let node = self.narrow(nodes).expr();
        let (measure, value) = choose! { self.draw;
            2 => (node.infix("+", "1".into()), value + 1.0),
            1 => (node.infix("*", "2".into()), value * 2.0),
            1 => (node.infix("div", "2".into()), value / 2.0),
            1 => (node.infix("mod", "2".into()), value % 2.0),
            1 => (format!("-{node}").into(), -value),
            2 => (Expr::call("number", if is_focus && self.draw.percent(50) { "" } else { &node.text }), value),
            1 => (Expr::call("floor", &node.text), value.floor()),
            1 => (Expr::call("ceiling", &node.text), value.ceil()),
            1 => (Expr::call("round", &node.text), (value + 0.5).floor()),
            3 => {
                let ty = one_of!(self.draw, "xs:integer|xs:int|xs:decimal|xs:double|xs:float");
                self.open |= !matches!(ty, "xs:double" | "xs:float");
                (self.cast(node, ty), value)
            },
            1 if value == f64::from(u8::from(truth)) => {
                self.open = true;
                return self.cast(node, "xs:boolean");
            },
        };
        self.compare_number(measure, value, truth, true)
    }

    fn string_test(&mut self, on: &Nodes, truth: bool, depth: usize) -> Expr {
        let document = self.document;
        let to = self.target(on, document.select(|node| node.value.is_some()));
        let value = document.nodes[to].value.unwrap_or_default();
        let nodes = self.path(on.clone(), to, depth);
        if self.draw.percent(40) {
            let single = nodes.single;
            return self.compare_string(nodes.expr(), value, truth, single);
        }
        if self.draw.percent(20) {
            let twin =
                self.nodes(document.select(|node| node.value.is_some() && (node.value == Some(value)) == truth), 0);
            return nodes.expr().infix(one_of!(self.draw, "=|=|<=|>="), twin.expr());
        }
        let implicit = self.in_predicate && nodes.text.is_empty() && self.draw.percent(50);
        let node = self.narrow(nodes).expr().text;
        let argument = if implicit { "" } else { &node };
        // A reference stays whole.
        let plain = &value[..value.find('&').unwrap_or(value.len())];
        let (head, tail) = value.split_at(plain.floor_char_boundary(self.draw.below(plain.len() + 1)));
        let (measure, value) = choose! { self.draw;
            4 => {
                let part = if truth { self.draw.pick(&[head, tail]) } else { one_of!(self.draw, "z|A|ba") };
                return format!("contains({node}, \"{part}\")").into();
            },
            3 => {
                let length = plain.chars().count() + value.matches('&').count();
                return self.compare_number(Expr::call("string-length", argument), length as f64, truth, true);
            },
            1 => (Expr::call("string", argument), value.to_owned()),
            1 => (Expr::call("data", &node), value.to_owned()),
            1 => (format!("substring({node}, {})", head.chars().count() + 1).into(), tail.to_owned()),
            1 => (format!("substring({node}, 1, {})", head.chars().count()).into(), head.to_owned()),
            1 => (format!("concat({node}, \"x\")").into(), [value, "x"].concat()),
            1 => (Expr::call("upper-case", &node), plain.to_uppercase()),
            1 => (Expr::call("lower-case", &node), plain.to_lowercase()),
        };
        self.compare_string(measure, &value, truth, true)
    }

    /// Notes that these nodes are cast to numbers, which is an error unless all are.
    pub(super) fn read_as_numbers(&mut self, nodes: &Nodes) {
        self.open |= nodes.reach & !self.document.numbers != 0;
    }

    /// Compares an expression that has this value with a number at it or next to it.
    fn compare_number(&mut self, measure: Expr, value: f64, truth: bool, single: bool) -> Expr {
        let (operator, order) = self.comparison(truth);
        let bound = value - f64::from(order as i8) * self.draw.pick(&[1.0, 1.0, 0.5]);
        let suffix = choose! { self.draw; 8 => "", 1 => "e0", 1 if bound.fract() == 0.0 => ".0" };
        self.compare(measure, operator, format!("{bound}{suffix}").into(), single)
    }

    fn compare_string(&mut self, measure: Expr, value: &str, truth: bool, single: bool) -> Expr {
        let (operator, order) = self.comparison(truth);
        let bound = match order {
            Ordering::Equal => quoted(value),
            Ordering::Less => quoted(&[value, one_of!(self.draw, " |a|0")].concat()),
            Ordering::Greater => {
                quoted(["a", "B", "9", "10", "1", ""].into_iter().find(|low| *low < value).unwrap_or("z"))
            }
        };
        self.compare(measure, operator, bound.into(), single)
    }

    /// The number of an operator, and an ordering of its operands that gives it that truth value.
    fn comparison(&mut self, truth: bool) -> (usize, Ordering) {
        let operator = self.draw.pick(&[0, 0, 0, 1, 2, 3, 4, 5]);
        let opposite = [1, 0, 5, 4, 3, 2][operator];
        (operator, self.draw.pick(TRUE_FOR[if truth { operator } else { opposite }]))
    }

    fn compare(&mut self, measure: Expr, operator: usize, bound: Expr, single: bool) -> Expr {
        let operators = if single && self.draw.percent(35) { VALUE_COMPARISONS } else { GENERAL_COMPARISONS };
        let mirrored = [0, 1, 4, 5, 2, 3][operator];
        choose! { self.draw;
            8 => measure.infix(operators[operator], bound),
            2 => bound.infix(operators[mirrored], measure),
            1 => {
                let other = if bound.text.starts_with('"') { "\"b\"" } else { "2" };
                measure.infix(GENERAL_COMPARISONS[operator], format!("({other}, {bound})").into())
            },
        }
    }
}
