//! From syntax to the typed tree. This file has the operators and conversions.

mod call;
mod path;

use std::fmt::Display;
use std::mem;

use smallvec::smallvec;

use super::syntax::{Expr, Infix};
use super::typed::{Binding, Declarations, Path, Plan, Start, Term, Type};
use crate::context::Context;
use crate::limits::recurse;
use crate::rules::Rule;
use crate::sql::{Comparison, Operator};
use crate::sqlxml::Query;
use crate::sqlxml::error::{Error, Result};
use crate::sqlxml::mapping::{DeclarationId, Kind, Mapping, NodeType};

pub(in crate::sqlxml) fn check(expr: &Expr, query: &Query, mapping: &Mapping, cx: &Context) -> Result<Plan> {
    cx.note(Rule::PATH_FROM_ROOT);
    let plan = Plan {
        path: Path { start: Start::Root, steps: Vec::new(), selects: smallvec![Mapping::ROOT] },
        objections: Vec::new(),
        obstacle: None,
        named_elements: Declarations::new(),
        roams: false,
        reads: Vec::new(),
    };
    let mut checker = Checker { query, mapping, cx, plan, bindings: Vec::new() };
    let path = checker.nodes(expr, &[Mapping::ROOT], "a query")?;
    for declaration in path.selects.iter().map(|&id| &mapping[id]).filter(|it| it.kind == Kind::Attribute) {
        cx.note(Rule::PATH_TO_ATTRIBUTE);
        if declaration.field.as_ref().is_some_and(|field| field.ty == NodeType::IdList) {
            checker.object_to_list(&declaration.name);
        }
    }
    Ok(Plan { path, ..checker.plan })
}

struct Checker<'a> {
    query: &'a Query<'a>,
    mapping: &'a Mapping,
    cx: &'a Context,
    plan: Plan,
    /// The node-sets that the enclosing condition reads values from.
    bindings: Vec<Binding>,
}

/// An expression before its user has converted it.
enum Operand {
    Nodes(Path),
    Scalar(Term, Type),
}

/// The declarations that the context node can have.
type Focus<'a> = &'a [DeclarationId];

impl Checker<'_> {
    fn operand(&mut self, expr: &Expr, focus: Focus) -> Result<Operand> {
        use Operand::{Nodes, Scalar};
        self.cx.spend(1)?;
        recurse(|| {
            Ok(match *expr {
                Expr::Number(number) => {
                    if number.is_infinite() {
                        self.object(Rule::NO_INFINITY, "a number is too large");
                    }
                    Scalar(Term::Number(number), Type::Number)
                }
                Expr::String(text) => Scalar(Term::String(text.into()), Type::String),
                Expr::Variable(name) => Scalar(self.variable(name)?, Type::String),
                Expr::Call(name, ref arguments) => self.call(name, arguments, focus)?,
                Expr::Negate(ref operand) => Scalar(Term::Negate(self.number(operand, focus)?), Type::Number),
                Expr::Binary(Infix::Arithmetic(operator), ref left, ref right) => {
                    let left = self.number(left, focus)?;
                    if operator == Operator::Modulo {
                        self.object(Rule::NO_MOD, "`mod` is not supported");
                    }
                    Scalar(Term::Arithmetic(operator, left, self.number(right, focus)?), Type::Number)
                }
                Expr::Binary(Infix::Logic(connective), ref left, ref right) => {
                    let (left, right) = (self.condition(left, focus)?, self.condition(right, focus)?);
                    Scalar(Term::Logic(connective, Box::new(left), Box::new(right)), Type::Boolean)
                }
                Expr::Binary(Infix::Compare(comparison), ref left, ref right) => {
                    Scalar(self.quantified(|this| this.compare(comparison, left, right, focus))?, Type::Boolean)
                }
                Expr::Binary(Infix::Union, ref left, ref right) => Nodes(self.union(left, right, focus)?),
                Expr::Path(ref origin, ref steps) => Nodes(self.path(origin, steps, focus)?),
            })
        })
    }

    fn variable(&self, name: &str) -> Result<Term> {
        self.cx.note(Rule::PATH_VARIABLES);
        let (_, value) = (self.query.parameters.iter().rfind(|(parameter, _)| *parameter == name))
            .ok_or_else(|| Error::refused(Rule::PATH_VARIABLES, format_args!("the parameter ${name} has no value")))?;
        self.cx.spend(value.len() / 16)?;
        Ok(Term::String((*value).into()))
    }

    fn nodes(&mut self, expr: &Expr, focus: Focus, user: impl Display) -> Result<Path> {
        match self.operand(expr, focus)? {
            Operand::Nodes(path) => Ok(path),
            Operand::Scalar(..) => Err(invalid(format_args!("{user} needs a node-set"))),
        }
    }

    fn number(&mut self, expr: &Expr, focus: Focus) -> Result<Box<Term>> {
        self.cx.note(Rule::XPATH_ARITHMETIC);
        self.scalar(expr, Type::Number, focus).map(Box::new)
    }

    fn scalar(&mut self, expr: &Expr, to: Type, focus: Focus) -> Result<Term> {
        let operand = self.operand(expr, focus)?;
        Ok(self.convert(operand, to))
    }

    fn condition(&mut self, expr: &Expr, focus: Focus) -> Result<Term> {
        self.quantified(|this| this.scalar(expr, Type::Boolean, focus))
    }

    /// A test, which holds if it does for any nodes of the sets whose values it reads.
    fn quantified(&mut self, test: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        let outer = mem::take(&mut self.bindings);
        let test = test(self)?;
        let own = mem::replace(&mut self.bindings, outer);
        Ok(if own.is_empty() { test } else { Term::Any(own, Box::new(test)) })
    }

    fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr, focus: Focus) -> Result<Term> {
        use Operand::{Nodes, Scalar};
        let (left, right) = (self.operand(left, focus)?, self.operand(right, focus)?);
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let has = |wanted| [&left, &right].iter().any(|side| matches!(side, Scalar(_, ty) if *ty == wanted));
        let has_boolean = has(Type::Boolean);
        let (rule, is_text) = match (&left, &right) {
            (Nodes(left), Nodes(right)) => {
                (Rule::COMPARE_SETS, is_equality || (self.is_textual(left) && self.is_textual(right)))
            }
            (Scalar(..), Scalar(..)) => (Rule::COMPARE_SCALARS, !has_boolean && !has(Type::Number)),
            _ if has_boolean => (Rule::SET_TO_BOOLEAN, false),
            _ => (Rule::COMPARE_SET_WITH_SCALAR, has(Type::String)),
        };
        self.cx.note(rule);
        let ty = match (is_text, has_boolean && is_equality) {
            (true, _) => Type::String,
            (_, true) => Type::Boolean,
            _ => Type::Number,
        };
        let [left, right] = [left, right].map(|side| match side {
            Nodes(path) if has_boolean => self.convert(Scalar(Term::Exists(path), Type::Boolean), ty),
            Nodes(path) => self.bind(Binding { path, standard_takes_first: false }, ty),
            scalar => self.convert(scalar, ty),
        });
        Ok(Term::Compare(comparison, ty, Box::new(left), Box::new(right)))
    }

    /// Whether the nodes are of a string type, or of none.
    fn is_textual(&self, path: &Path) -> bool {
        let mut fields = path.selects.iter().filter_map(|&id| self.mapping[id].field.as_ref());
        fields.all(|field| field.ty.is_string() || field.ty == NodeType::Untyped)
    }

    fn convert(&mut self, operand: Operand, to: Type) -> Term {
        match operand {
            Operand::Nodes(path) if to == Type::Boolean => Term::Exists(path),
            Operand::Nodes(path) => self.bind(Binding { path, standard_takes_first: true }, to),
            Operand::Scalar(term, from) if from == to => term,
            Operand::Scalar(term, from) => Term::Convert { from, to, operand: Box::new(term) },
        }
    }

    fn bind(&mut self, binding: Binding, ty: Type) -> Term {
        self.read(&binding.path, ty);
        self.bindings.push(binding);
        Term::Node(self.bindings.len() - 1, ty)
    }

    /// Records that the values of a path's nodes are needed.
    fn read(&mut self, path: &Path, ty: Type) {
        for &id in &path.selects {
            let name = &self.mapping[id].name;
            match &self.mapping[id].field {
                None => {
                    self.object(Rule::NO_VALUE_OF_COMPLEX, format_args!("`{name}` maps to no column, so has no value"))
                }
                Some(field) if field.ty == NodeType::IdList => self.object_to_list(name),
                Some(field) if ty == Type::Number && !field.prefix.is_empty() => {
                    self.object(Rule::NO_NUMBER_OF_PREFIXED, format_args!("`{name}` has a prefix, so is no number"));
                }
                Some(_) => self.plan.reads.push((id, ty)),
            }
        }
    }

    fn object_to_list(&mut self, name: &str) {
        self.object(Rule::NO_VALUE_OF_LIST, format_args!("`{name}` is a list, so has no single value"));
    }

    /// Records that SQLXML refuses the query, and goes on as XPath 1.0 would.
    fn object(&mut self, rule: Rule, message: impl Display) {
        if self.plan.objections.iter().all(|(earlier, _)| *earlier != rule) {
            self.plan.objections.push((rule, message.to_string()));
        }
    }

    fn not_modelled(&mut self, construct: impl Display) {
        self.plan.obstacle.get_or_insert_with(|| Error::unsupported(construct));
    }
}

/// What is an error in XPath 1.0 too.
fn invalid(message: impl Display) -> Error {
    Error::refused(Rule::PATH_FROM_ROOT, message)
}
