//! Sequences, and the expressions that bind variables or choose.

use super::{Binding, Expr, GENERAL_COMPARISONS, Level, Writer};
use crate::atomic::Kind;
use crate::draw::choose;
use crate::table::one_of;

impl Writer<'_> {
    /// Any number of values of that kind.
    pub(crate) fn many(&mut self, kind: Kind, depth: usize) -> Expr {
        let inner = depth.saturating_sub(1);
        let bound =
            self.variable(|name, binding| matches!(binding, Binding::Items(held) if *held == kind).then_some(name));
        choose! { self.draw;
            20 if bound.is_some() => bound.unwrap_or_default().into(),
            10 if kind != Kind::Untyped => self.list(|writer| writer.inner(kind, inner)),
            10 if kind == Kind::Untyped => Expr::call("data", &self.valued(kind, inner).expr().text),
            1 if kind == Kind::Double && self.draw.uses("extreme values") => {
                self.open = true;
                one_of!(self.draw, r#"(1e308, 1e308)|(xs:double("INF"), xs:double("-INF"))
                    (xs:double("INF"), 1e0)"#).into()
            },
            1 if kind <= Kind::Decimal && self.draw.uses("extreme values") => {
                self.open = true;
                "(9999999999999999999999999999, 1)".into()
            },
            4 if depth > 0 => self.flwor(inner, |writer| writer.one(kind, inner.min(1))),
            2 if depth > 0 => {
                // The order of the result is up to the processor.
                (self.open, self.loosely_typed) = (true, true);
                let values = if self.errs(30) { self.stranger() } else { self.many(kind, inner) };
                Expr::call("distinct-values", &values.text)
            },
            2 if depth > 0 && kind.is_ordered() => {
                let predicate = choose! { self.draw;
                    2 => format!(". {} {}", self.draw.pick(GENERAL_COMPARISONS), self.literal(kind)),
                    1 => self.position((2, 3)).0,
                };
                format!("({})[{predicate}]", self.many(kind, inner)).into()
            },
        }
    }

    /// A comma list in brackets, which may nest and hold `()`.
    pub(super) fn list(&mut self, mut item: impl FnMut(&mut Self) -> Expr) -> Expr {
        let first = item(self).text;
        let mut text = ["(", &first].concat();
        for _ in 0..self.draw.pick(&[1, 1, 2, 2, 3]) {
            let next = choose! { self.draw;
                16 => item(self).text,
                3 => first.clone(),
                1 => "()".to_owned(),
                1 => format!("({}, {first})", item(self)),
            };
            text.extend([", ", &next]);
        }
        (text + ")").into()
    }

    /// Nodes of the document, or values of any one kind.
    pub(crate) fn items(&mut self, depth: usize) -> Expr {
        let kind = self.kind();
        if self.errs(20) {
            return self.stranger();
        }
        if self.draw.percent(50) { self.valued(Kind::String, depth).expr() } else { self.many(kind, depth) }
    }

    pub(crate) fn conditional(&mut self, depth: usize, mut branch: impl FnMut(&mut Self) -> Expr) -> Expr {
        let (test, yes) = (self.truth(depth), branch(self));
        let no =
            choose! { self.draw; 6 => if self.errs(40) { self.stranger() } else { branch(self) }, 1 => "()".into() };
        Expr::new(Level::Clause, format!("if ({test}) then {yes} else {no}"))
    }

    pub(super) fn let_clause(&mut self, depth: usize, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let binding = self.binding(":=", depth);
        let body = body(self);
        self.variables.pop();
        Expr::new(Level::Clause, format!("let {binding} return {body}"))
    }

    pub(super) fn quantifier(&mut self, depth: usize) -> Expr {
        let outer = self.variables.len();
        let mut bindings = self.binding("in", depth);
        if self.draw.percent(20) {
            bindings.extend([", ", &self.binding("in", 0)]);
        }
        let test = self.test_of_variables();
        self.variables.truncate(outer);
        Expr::new(Level::Clause, format!("{} {bindings} satisfies {test}", one_of!(self.draw, "some|every")))
    }

    pub(crate) fn flwor(&mut self, depth: usize, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = self.variables.len();
        let mut text = ["for ", &self.binding("in", depth)].concat();
        if self.draw.percent(30) {
            let (lead, binder) = self.draw.pick(&[(", ", "in"), (" for ", "in"), (" let ", ":="), (" let ", ":=")]);
            text.extend([lead, &self.binding(binder, 0)]);
        }
        if self.draw.percent(30) {
            text.extend([" where ", &self.test_of_variables().text]);
        }
        if self.draw.uses("sorting") && self.draw.percent(35) {
            // Only `stable` settles the order of ties.
            text.extend([" stable order by ", &self.key()]);
            if self.draw.percent(25) {
                text.extend([", ", &self.key()]);
            }
        }
        text.extend([" return ", &body(self).text]);
        self.variables.truncate(outer);
        Expr::new(Level::Clause, text)
    }

    /// A sort without `stable`. It returns its keys, so that ties cannot show.
    pub(crate) fn sorted(&mut self) -> Expr {
        let kind =
            self.draw.pick(&[Kind::Integer, Kind::Decimal, Kind::String, Kind::String, Kind::Untyped, Kind::Boolean]);
        let (input, direction) = (self.many(kind, 0), one_of!(self.draw, "| ascending| descending"));
        Expr::new(Level::Clause, format!("for $v in {input} order by $v{direction} return $v"))
    }

    /// The latest variable, or something made of it.
    pub(crate) fn echo(&mut self) -> Expr {
        match self.variables.last() {
            Some((_, Binding::Nodes(_))) => {
                let nodes = self.valued(Kind::String, 0);
                Expr::call("data", &nodes.expr().text)
            }
            Some(&(name, Binding::Item(kind) | Binding::Items(kind))) => {
                if self.draw.percent(50) {
                    name.into()
                } else {
                    self.one(kind, 1)
                }
            }
            None => self.one(Kind::Integer, 0),
        }
    }

    /// `$v in …` or `$v := …`, which brings the variable into scope.
    fn binding(&mut self, binder: &str, depth: usize) -> String {
        let iterates = binder == "in";
        let kind = if self.draw.percent(10) { Kind::Untyped } else { self.kind() };
        if self.errs(10) {
            let value = self.stranger();
            return format!("{} {binder} {value}", self.bind(Binding::Items(Kind::Uri)));
        }
        let (value, binding) = choose! { self.draw;
            4 => {
                let nodes = self.nodes(self.document.select(|node| node.parent > 0), depth);
                (nodes.clone().expr(), Binding::Nodes(if iterates { nodes.each("") } else { nodes }))
            },
            4 => (self.many(kind, depth), if iterates { Binding::Item(kind) } else { Binding::Items(kind) }),
            4 if !iterates => (self.one(kind, depth.min(1)), Binding::Item(kind)),
        };
        format!("{} {binder} {}", self.bind(binding), value.at(Level::Or))
    }

    fn test_of_variables(&mut self) -> Expr {
        match self.variables.last() {
            Some(&(name, Binding::Item(kind) | Binding::Items(kind))) if self.draw.percent(75) => {
                Expr::from(name).infix(self.draw.pick(GENERAL_COMPARISONS), self.one(kind, 0))
            }
            _ => self.truth(0),
        }
    }

    fn key(&mut self) -> String {
        if self.errs(40) {
            return self.stranger().text;
        }
        let key = match self.variables.last() {
            Some(&(name, Binding::Item(_))) if self.draw.percent(70) => name.into(),
            latest => {
                // Where an empty key sorts is up to the processor.
                self.open = true;
                let kind = if let Some(&(_, Binding::Item(kind))) = latest { kind } else { Kind::String };
                let node = self.valued(Kind::String, 0);
                let node = self.narrow(node).expr();
                choose! { self.draw;
                    4 if kind == Kind::String => node,
                    2 if kind == Kind::String => Expr::call(one_of!(self.draw, "number|string-length
                        xs:int"), &node.text),
                    1 => self.one(kind, 1),
                }
            }
        };
        key.at(Level::Or) + one_of!(self.draw, "|| ascending| descending| descending")
    }
}
