//! Expressions that give atomic values of a wanted kind.

use super::{Binding, Expr, GENERAL_COMPARISONS, Level, Nodes, VALUE_COMPARISONS, Writer, number_literal, quoted};
use crate::atomic::{Kind, Quality, TEXTS, Type};
use crate::draw::choose;
use crate::table::one_of;

impl Writer<'_> {
    /// A kind that operators and functions have much to do with.
    pub(crate) fn kind(&mut self) -> Kind {
        choose! { self.draw;
            8 => self.draw.pick(&[Kind::Integer, Kind::Decimal, Kind::Double]),
            1 => Kind::Float,
            5 => Kind::String,
            2 => Kind::Boolean,
            1 if self.draw.uses("dates") => self.draw.pick(&[Kind::DateTime, Kind::Date, Kind::Time]),
        }
    }

    pub(crate) fn literal(&mut self, kind: Kind) -> Expr {
        let quality =
            if self.draw.uses("extreme values") && self.draw.percent(12) { Quality::Extreme } else { Quality::Valid };
        let small = self.draw.percent(60);
        match kind {
            Kind::Integer if small => one_of!(self.draw, "0|1|1|2|2|3|7|10|-1|-3").into(),
            Kind::Decimal if small => {
                one_of!(self.draw, "0.0|1.0|0.5|1.5|2.5|-0.5|-2.5|0.1|0.3|1.23456789|-0.4").into()
            }
            Kind::Double if small => {
                one_of!(self.draw, "0e0|-0e0|1e0|2e0|0.5e0|-0.5e0|2.5e0|-2.5e0|0.1e0|-0.4e0|1e6").into()
            }
            Kind::Integer | Kind::Decimal | Kind::Double if self.draw.percent(70) => {
                // A literal out of range would be a second static error.
                let quality = if quality == Quality::Extreme && self.errs(100) { quality } else { Quality::Valid };
                let literal = number_literal(self.draw, kind, quality);
                self.open |= kind != Kind::Double && literal.len() > 9;
                literal.into()
            }
            Kind::String if self.draw.percent(90) => {
                let text = if small { one_of!(self.draw, "a|b|ab|abc|abcde|B|") } else { self.draw.pick(TEXTS) };
                if self.draw.percent(92) {
                    quoted(text).into()
                } else {
                    format!("'{}'", text.replace('\'', "''")).into()
                }
            }
            Kind::Boolean if self.draw.percent(90) => one_of!(self.draw, "true()|false()").into(),
            _ => {
                let ty = kind.member(self.draw);
                self.constructed(ty, quality)
            }
        }
    }

    /// A call of the type's constructor. A value that might be out of range is cast at run time.
    pub(crate) fn constructed(&mut self, ty: &Type, quality: Quality) -> Expr {
        let text = ty.spelling(self.draw, quality);
        // The zone that a date without one is compared in is up to the processor.
        let is_long = ty.kind <= Kind::Decimal && text.len() > 9;
        self.open |= quality != Quality::Valid || is_long || ty.kind >= Kind::DateTime && !text.ends_with('Z');
        if quality == Quality::Valid { format!("{ty}(\"{text}\")") } else { format!("{ty}(string(\"{text}\"))") }.into()
    }

    /// At most one value of that kind, with operators and functions nested at most `depth` deep.
    pub(crate) fn one(&mut self, kind: Kind, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(kind) };
        choose! { self.draw;
            30 if kind.is_number() => self.number(kind, depth),
            30 if kind == Kind::String => self.string(depth),
            30 if kind == Kind::Boolean => self.boolean(depth),
            3 if kind != Kind::Untyped => Expr::call(one_of!(self.draw, "min|max"), &self.aggregated(kind, depth).text),
            2 => self.conditional(depth, |writer| writer.inner(kind, depth)),
            2 => format!("({})[{}]", self.many(kind, depth), one_of!(self.draw, "1|1|2|3|last()")).into(),
            1 => self.let_clause(depth, |writer| writer.one(kind, depth)),
            2 if kind <= Kind::String => {
                let source = self.draw.pick(&[Kind::Integer, Kind::Decimal, Kind::Double, Kind::Boolean, Kind::String]);
                let (operand, target) = (self.operand(source, depth), kind.member(self.draw));
                self.open |= target.kind <= Kind::Decimal || source == Kind::String || target != kind.base();
                self.cast(operand, target.name)
            },
        }
    }

    /// An operand, which is more often a leaf than not.
    pub(super) fn inner(&mut self, kind: Kind, depth: usize) -> Expr {
        let depth = if self.draw.percent(45) { depth } else { 0 };
        self.one(kind, depth)
    }

    fn leaf(&mut self, kind: Kind) -> Expr {
        let bound =
            self.variable(|name, binding| matches!(binding, Binding::Item(held) if *held == kind).then_some(name));
        match bound {
            Some(name) if self.draw.percent(75) => name.into(),
            _ if kind == Kind::Untyped => Expr::call("data", &self.node(kind).text),
            // Empty, though not statically so.
            _ if self.draw.uses("empty values") && self.draw.percent(5) => {
                format!("({})[2]", self.literal(kind)).into()
            }
            _ => self.literal(kind),
        }
    }

    /// Nodes whose values suit that kind.
    pub(super) fn valued(&mut self, kind: Kind, depth: usize) -> Nodes {
        let document = self.document;
        let wanted = if kind.is_number() { document.numbers } else { document.select(|node| node.value.is_some()) };
        let mut nodes = self.nodes(wanted, depth);
        if kind.is_number() {
            self.read_as_numbers(&nodes);
        }
        if self.draw.uses("empty values") && self.draw.percent(7) {
            nodes.text = nodes.clone().expr().text + "[9]";
        }
        nodes
    }

    fn node(&mut self, kind: Kind) -> Expr {
        let nodes = self.valued(kind, 0);
        self.narrow(nodes).expr()
    }

    /// What is passed where that kind is wanted: a value of it, a node that is converted, or the case's error.
    pub(super) fn operand(&mut self, kind: Kind, depth: usize) -> Expr {
        let has_nodes = self.variables.iter().any(|(_, binding)| matches!(binding, Binding::Nodes(_)));
        match kind {
            _ if self.errs(25) => self.stranger(),
            Kind::Double | Kind::String if self.draw.percent(if has_nodes { 60 } else { 25 }) => {
                self.loosely_typed |= kind == Kind::Double;
                self.node(kind)
            }
            _ => self.inner(kind, depth),
        }
    }

    /// An operand of any sort, whatever is wanted.
    pub(crate) fn stranger(&mut self) -> Expr {
        let kind = self.kind();
        self.reads_document = true;
        choose! { self.draw;
            6 => self.literal(kind),
            3 => {
                let ty = Type::any(self.draw);
                self.constructed(ty, Quality::Valid)
            },
            4 => self.valued(Kind::Double, 0).expr(),
            2 => self.node(Kind::Double),
            2 => format!("({}, {})", self.literal(kind), self.literal(kind)).into(),
            3 => one_of!(self.draw, r#"(1, 2e0)|(1.5, xs:float(1))|(1, "a")|(1, .)|data(.)|string(.)"#).into(),
            2 => one_of!(self.draw, "()|()|data(())").into(),
            2 => one_of!(self.draw, "(<e>1</e>)|(<e>1</e>)|text {1}|attribute k {1}").into(),
        }
    }

    pub(super) fn cast(&mut self, operand: Expr, ty: &str) -> Expr {
        if self.draw.percent(65) {
            return Expr::call(ty, &operand.text);
        }
        Expr::new(Level::Cast, format!("{} cast as {ty}?", operand.at(Level::Unary)))
    }

    fn number(&mut self, kind: Kind, depth: usize) -> Expr {
        choose! { self.draw;
            12 => self.arithmetic(kind, depth),
            1 => Expr::new(Level::Unary, [one_of!(self.draw, "-|-|+
                - -"), &self.operand(kind, depth).at(Level::Primary)].concat()),
            5 => Expr::call(one_of!(self.draw, "round|round|floor|ceiling"), &self.operand(kind, depth).text),
            3 => {
                self.loosely_typed |= kind > Kind::Decimal;
                Expr::call("sum", &self.aggregated(kind, depth).text)
            },
            2 if kind != Kind::Integer => {
                self.open |= kind == Kind::Decimal;
                let kind = if kind == Kind::Decimal && self.draw.percent(50) { Kind::Integer } else { kind };
                Expr::call("avg", &self.aggregated(kind, depth).text)
            },
            4 if kind == Kind::Integer => Expr::call("count", &self.items(depth).text),
            4 if kind == Kind::Integer => Expr::call("string-length", &self.operand(Kind::String, depth).text),
            3 if kind == Kind::Double => {
                let wanted = self.draw.pick(&[Kind::Double, Kind::String]);
                Expr::call("number", &if self.errs(50) { self.stranger() } else { self.node(wanted) }.text)
            },
        }
    }

    fn arithmetic(&mut self, kind: Kind, depth: usize) -> Expr {
        let lower = self.draw.pick(&Kind::NUMBERS[..=kind as usize]);
        let operator = if kind == Kind::Integer {
            one_of!(self.draw, "+|-|*|mod")
        } else {
            one_of!(self.draw, "+|-|*|div|div|mod")
        };
        let own = if operator == "div" && kind == Kind::Decimal { lower } else { kind };
        let (mut left, mut right) = (self.operand(own, depth), self.operand(lower, depth));
        if self.draw.percent(50) {
            (left, right) = (right, left);
        }
        // A processor chooses the digits of a quotient, and may raise an error for a zero divisor or do without.
        let is_divisor = right.text.parse::<f64>().is_ok_and(|divisor| divisor != 0.0);
        self.open |= kind <= Kind::Decimal && (operator == "div" || operator == "mod" && !is_divisor);
        left.infix(operator, right)
    }

    /// The argument of an aggregate function.
    fn aggregated(&mut self, kind: Kind, depth: usize) -> Expr {
        match kind {
            _ if self.errs(30) => self.stranger(),
            Kind::Double if self.draw.percent(50) => self.valued(kind, depth).expr(),
            _ => self.many(kind, depth),
        }
    }

    fn string(&mut self, depth: usize) -> Expr {
        choose! { self.draw;
            4 => {
                let count = self.draw.within(2..=3);
                let arguments: Vec<_> = (0..count).map(|_| self.operand(Kind::String, depth).text).collect();
                Expr::call("concat", &arguments.join(", "))
            },
            6 => {
                let mut arguments = self.operand(Kind::String, depth).text;
                for _ in 0..self.draw.within(1..=2) {
                    let position = choose! { self.draw;
                        10 => one_of!(self.draw, "1|1|2|2|3|0|-1|9|1.5|2.5|0.5|-0.5|1.4|2147483648").into(),
                        3 => self.operand(Kind::Decimal, depth),
                        1 => {
                            self.open = true;
                            "(1)[2]".into()
                        },
                    };
                    arguments.extend([", ", &position.text]);
                }
                Expr::call("substring", &arguments)
            },
            3 => Expr::call(one_of!(self.draw, "upper-case|lower-case"), &self.operand(Kind::String, depth).text),
            3 => {
                let kind = self.kind();
                Expr::call("string", &self.operand(kind, depth).text)
            },
            4 => {
                let function = one_of!(self.draw, "string|local-name|local-name|namespace-uri");
                self.loosely_typed |= function == "namespace-uri";
                let nodes = self.nodes(self.document.subtrees(1), depth);
                Expr::call(function, &if self.errs(30) { self.stranger() } else { self.narrow(nodes).expr() }.text)
            },
            1 => {
                self.open = true;
                let (uri, local) = (one_of!(self.draw, r#""u"|""
                    ("u")[2]"#), one_of!(self.draw, r#""a"|"a"|"é"|"p:a"|"1"|"""#));
                let function = one_of!(self.draw, "local-name-from-QName|namespace-uri-from-QName");
                self.loosely_typed = true;
                format!("{function}(expanded-QName({uri}, {local}))").into()
            },
        }
    }

    fn boolean(&mut self, depth: usize) -> Expr {
        let kind = self.kind();
        let other = if kind.is_number() { self.draw.pick(Kind::NUMBERS) } else { kind };
        choose! { self.draw;
            6 => {
                let (left, right) = (self.operand(kind, depth), self.operand(other, depth));
                let right = choose! { self.draw;
                    7 => right,
                    2 if !self.has_erred => Expr::new(left.level, left.text.clone()),
                    2 if !self.has_erred => format!("({right})[2]").into(),
                };
                let operators = self.draw.pick(&[GENERAL_COMPARISONS, VALUE_COMPARISONS]);
                // The standard reads an untyped operand of `eq` as a string.
                self.open |= operators == VALUE_COMPARISONS && kind.is_number() && self.reads_document;
                left.infix(self.draw.pick(operators), right)
            },
            3 => {
                let left = if kind <= Kind::String && kind != Kind::Boolean && self.draw.percent(40) {
                    self.valued(kind, depth).expr()
                } else {
                    self.many(kind, depth)
                };
                left.infix(self.draw.pick(GENERAL_COMPARISONS), self.many(other, depth))
            },
            3 => self.truth(depth).infix(one_of!(self.draw, "and|or"), self.truth(depth)),
            2 => Expr::call("not", &self.truth(depth).text),
            1 => Expr::call("empty", &self.items(depth).text),
            2 => {
                format!("contains({}, {})", self.operand(Kind::String, depth), self.operand(Kind::String, depth)).into()
            },
            2 => self.quantifier(depth),
            3 => self.instance_test(kind, depth),
            1 => {
                let left = self.node(Kind::String);
                let right = if self.errs(40) { self.stranger() } else { self.node(Kind::String) };
                self.open |= self.document.attributes != 0;
                left.infix(one_of!(self.draw, "is|<<|>>"), right)
            },
        }
    }

    fn instance_test(&mut self, kind: Kind, depth: usize) -> Expr {
        let operand = self.operand(kind, depth).at(Level::Cast);
        let ty = choose! { self.draw;
            6 => kind.member(self.draw).name,
            3 => Type::weighted(self.draw).name,
            2 => one_of!(self.draw, "item()|node()|element()|text()|attribute()|xdt:anyAtomicType|xdt:untypedAtomic"),
            1 => {
                // The standard has another name for it.
                self.open = true;
                return Expr::new(Level::Comparison, format!("{operand} instance of empty()"));
            },
        };
        // A processor may give a result of any subtype.
        self.open |= ty.starts_with("xs:") && ty != "xs:decimal" && kind <= Kind::Decimal;
        Expr::new(Level::Comparison, format!("{operand} instance of {ty}{}", one_of!(self.draw, "||||?|?|*|+")))
    }

    /// Something with a truth value: a Boolean or nodes.
    pub(super) fn truth(&mut self, depth: usize) -> Expr {
        let has_nodes = self.variables.iter().any(|(_, binding)| matches!(binding, Binding::Nodes(_)));
        if self.errs(25) {
            return self.stranger();
        }
        if self.draw.percent(if has_nodes { 85 } else { 15 }) {
            let (origin, truth) = (self.origin(), self.draw.percent(65));
            let origin = self.narrow(origin);
            return self.condition(&origin, truth, 0);
        }
        let depth = if self.variables.is_empty() { depth } else { depth.max(1) };
        self.one(Kind::Boolean, depth)
    }
}
