//! XPath expressions: their text, and their smaller variants.

#[derive(Clone)]
pub(super) enum Expr {
    /// A number, or a call that has no arguments.
    Token(&'static str),
    String(String),
    /// `$v`, with its value. A query has at most one.
    Variable(String),
    Call(&'static str, Vec<Self>),
    Negate(Box<Self>),
    Binary(&'static str, Box<Self>, Box<Self>),
    Path(Path),
}

#[derive(Clone)]
pub(super) struct Path {
    pub(super) absolute: bool,
    pub(super) steps: Vec<Step>,
}

#[derive(Clone)]
pub(super) struct Step {
    /// What stands before the name, such as `@` or `parent::`.
    pub(super) axis: &'static str,
    pub(super) name: &'static str,
    pub(super) predicates: Vec<Expr>,
}

/// Writes expressions, for SQLXML or for an engine that has the view as a document.
#[derive(Default)]
pub(super) struct Printer<'a> {
    pub(super) text: String,
    /// The path of the element that stands for the root; empty for SQLXML.
    pub(super) root: &'a str,
    /// The name that needs the prefix `n`.
    pub(super) qualified: Option<&'a str>,
    /// The value of the variable, once one is written.
    pub(super) parameter: Option<&'a str>,
}

impl Step {
    pub(super) fn new(axis: &'static str, name: &'static str) -> Self {
        Self { axis, name, predicates: Vec::new() }
    }
}

impl Expr {
    pub(super) fn binary(left: Self, operator: &'static str, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    pub(super) fn call(name: &'static str, argument: Self) -> Self {
        Self::Call(name, vec![argument])
    }

    pub(super) fn relative(steps: impl Into<Vec<Step>>) -> Self {
        Self::Path(Path { absolute: false, steps: steps.into() })
    }

    fn precedence(&self) -> u8 {
        match self {
            Self::Binary("or", ..) => 1,
            Self::Binary("and", ..) => 2,
            Self::Binary("=" | "!=", ..) => 3,
            Self::Binary("<" | "<=" | ">" | ">=", ..) => 4,
            Self::Binary("+" | "-", ..) => 5,
            Self::Binary("*" | "div" | "mod", ..) => 6,
            Self::Negate(_) => 7,
            Self::Binary(..) => 8,
            // A name after a lone slash would be its first step, even `and`.
            Self::Path(path) if path.steps.is_empty() => 0,
            _ => 9,
        }
    }

    /// The expression with one part dropped, hoisted or simplified, boldest first.
    fn smaller(&self) -> Vec<Self> {
        let mut variants = match self {
            Self::Token(_) => vec![Self::Token("1"), Self::Token("0")],
            Self::String(text) => {
                let cuts =
                    [text.floor_char_boundary(text.len() / 2), text.floor_char_boundary(text.len().saturating_sub(1))];
                cuts.map(|cut| Self::String(text[..cut].to_owned())).to_vec()
            }
            Self::Variable(value) => vec![Self::String(value.clone())],
            Self::Call(name, arguments) => {
                let inner = each_replaced(arguments, Self::smaller).map(|arguments| Self::Call(name, arguments));
                arguments.iter().cloned().chain(inner).collect()
            }
            Self::Negate(operand) => {
                let inner = operand.smaller().into_iter().map(|operand| Self::Negate(Box::new(operand)));
                std::iter::once((**operand).clone()).chain(inner).collect()
            }
            Self::Binary(operator, left, right) => {
                let sides = [(**left).clone(), (**right).clone()];
                let inner = each_replaced(&sides, Self::smaller).filter_map(|sides| <[Self; 2]>::try_from(sides).ok());
                sides.iter().cloned().chain(inner.map(|[left, right]| Self::binary(left, operator, right))).collect()
            }
            Self::Path(path) => {
                let predicates = path.steps.iter().flat_map(|step| step.predicates.iter().cloned());
                predicates.chain(path.smaller().into_iter().map(Self::Path)).collect()
            }
        };
        if !matches!(self, Self::Token(_)) {
            variants.extend([Self::Token("1"), Self::String(String::new())]);
        }
        variants
    }
}

impl Path {
    /// One step with one predicate.
    pub(super) fn filtered(name: &'static str, predicate: Expr) -> Self {
        Self { absolute: false, steps: vec![Step { axis: "", name, predicates: vec![predicate] }] }
    }

    pub(super) fn smaller(&self) -> Vec<Self> {
        let count = self.steps.len();
        let without = |range| {
            let mut steps = self.steps.clone();
            steps.drain(range);
            steps
        };
        let shorter = (1..count.min(3)).rev().flat_map(|length| (0..=count - length).map(move |at| at..at + length));
        let simpler = each_replaced(&self.steps, |step| {
            let fewer =
                (0..step.predicates.len()).map(|at| [&step.predicates[..at], &step.predicates[at + 1..]].concat());
            let lists = fewer.chain(each_replaced(&step.predicates, Expr::smaller));
            let abbreviated = match step.axis {
                "child::" => Some(Step { axis: "", ..step.clone() }),
                "attribute::" => Some(Step { axis: "@", ..step.clone() }),
                _ => None,
            };
            lists.map(|predicates| Step { predicates, ..*step }).chain(abbreviated).collect()
        });
        shorter.map(without).chain(simpler).map(|steps| Self { absolute: self.absolute, steps }).collect()
    }

    /// Gives every step that names a node another axis and name, or drops it.
    pub(super) fn replace(&mut self, name: &str, to: Option<(&'static str, &'static str)>) {
        self.steps.retain(|step| to.is_some() || step.name != name);
        for step in &mut self.steps {
            if let Some((axis, new_name)) = to.filter(|_| step.name == name) {
                let descends = matches!(step.axis, "" | "child::" | "@" | "attribute::");
                (step.axis, step.name) = (if descends { axis } else { step.axis }, new_name);
            }
            step.predicates.iter_mut().for_each(|predicate| predicate.replace(name, to));
        }
    }
}

impl Expr {
    fn replace(&mut self, name: &str, to: Option<(&'static str, &'static str)>) {
        match self {
            Self::Token(_) | Self::String(_) | Self::Variable(_) => {}
            Self::Call(_, arguments) => arguments.iter_mut().for_each(|argument| argument.replace(name, to)),
            Self::Negate(operand) => operand.replace(name, to),
            Self::Binary(_, left, right) => [left, right].into_iter().for_each(|side| side.replace(name, to)),
            Self::Path(path) => path.replace(name, to),
        }
    }
}

/// The list with one item replaced by one of its variants.
fn each_replaced<T: Clone>(items: &[T], variants: impl Fn(&T) -> Vec<T>) -> impl Iterator<Item = Vec<T>> {
    items.iter().enumerate().flat_map(move |(at, item)| {
        variants(item).into_iter().map(move |variant| [&items[..at], &[variant], &items[at + 1..]].concat())
    })
}

impl<'a> Printer<'a> {
    pub(super) fn path(&mut self, path: &'a Path) {
        if path.absolute {
            self.text += self.root;
        }
        if path.steps.is_empty() && (!path.absolute || self.root.is_empty()) {
            self.text.push(if path.absolute { '/' } else { '.' });
        }
        for (place, step) in path.steps.iter().enumerate() {
            let slash = if place > 0 || path.absolute { "/" } else { "" };
            let prefix = if self.qualified == Some(step.name) { "n:" } else { "" };
            self.text.extend([slash, step.axis, prefix, step.name]);
            for predicate in &step.predicates {
                self.text.push('[');
                self.expr(predicate, 0);
                self.text.push(']');
            }
        }
    }

    /// Writes an expression, in parentheses if its precedence is less than `least`.
    fn expr(&mut self, expr: &'a Expr, least: u8) {
        let precedence = expr.precedence();
        self.text.extend((precedence < least).then_some('('));
        match expr {
            Expr::Token(token) => self.text += token,
            Expr::Variable(value) if self.root.is_empty() => {
                self.parameter = Some(value);
                self.text += "$v";
            }
            Expr::String(text) | Expr::Variable(text) => self.text.extend(["\"", text, "\""]),
            Expr::Call(name, arguments) => {
                self.text.extend([name, "("]);
                for (place, argument) in arguments.iter().enumerate() {
                    self.text.extend((place > 0).then_some(", "));
                    self.expr(argument, 0);
                }
                self.text.push(')');
            }
            Expr::Negate(operand) => {
                self.text.push('-');
                self.expr(operand, precedence);
            }
            Expr::Binary(operator, left, right) => {
                self.expr(left, precedence);
                self.text.extend([" ", operator, " "]);
                self.expr(right, precedence + 1);
            }
            Expr::Path(path) => self.path(path),
        }
        self.text.extend((precedence < least).then_some(')'));
    }
}
