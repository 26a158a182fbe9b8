//! Evaluation of a checked query.
//!
//! An expression can be asked for its items, its one atomized value, its truth or its nodes. Each
//! kind of expression answers one of these directly, and the others are derived from that one, so
//! predicates and paths seldom build a sequence.

mod call;
mod cast;
mod construct;
mod flwor;
mod operator;
mod path;
mod prefixes;
mod trees;
mod writer;

use smallvec::SmallVec;

pub(super) use call::Call;
pub(super) use cast::cast_value;
pub(super) use flwor::common_type;
pub(super) use trees::{Node, Trees};

use super::ast::{Axis, BinaryOperator, Expr};
use super::error::{standard_error, type_error};
use super::functions::Body;
use super::namespaces::Namespaces;
use crate::atomic::{Atomic, Type, ValueError};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::xml::Kind;

#[derive(Debug, Clone)]
pub(super) enum Item {
    Node(Node),
    Atomic(Atomic),
}

impl From<Node> for Item {
    fn from(node: Node) -> Self {
        Self::Node(node)
    }
}

pub(super) type Sequence = SmallVec<[Item; 1]>;
pub(super) type Values = SmallVec<[Atomic; 1]>;

/// An item takes about as much memory as this many steps' worth of text.
const STEPS_PER_ITEM: usize = 4;
const FEW_ATTRIBUTES: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Focus<'f> {
    pub(super) item: &'f Item,
    pub(super) position: usize,
    pub(super) size: usize,
}

impl<'f> Focus<'f> {
    pub(super) fn on(item: &'f Item) -> Self {
        Self { item, position: 1, size: 1 }
    }
}

pub(super) struct Evaluator<'a> {
    trees: &'a Trees<'a>,
    parameters: &'a [Option<Atomic>],
    prolog: &'a Namespaces,
    cx: &'a Context,
    variables: Vec<Sequence>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(
        trees: &'a Trees<'a>,
        parameters: &'a [Option<Atomic>],
        prolog: &'a Namespaces,
        cx: &'a Context,
    ) -> Self {
        Self { trees, parameters, prolog, cx, variables: Vec::new() }
    }

    fn sequence(&mut self, expr: &Expr, focus: Focus) -> Result<Sequence> {
        let mut items = Sequence::new();
        self.append(expr, focus, &mut items)?;
        Ok(items)
    }

    fn append(&mut self, expr: &Expr, focus: Focus, out: &mut Sequence) -> Result<()> {
        self.cx.spend(1)?;
        recurse(|| match expr {
            _ if expr.is_selection() => {
                let nodes = self.nodes(expr, focus)?;
                extend(out, nodes.into_iter().map(Item::Node), self.cx)
            }
            Expr::Sequence(members) => members.iter().try_for_each(|member| self.append(member, focus, out)),
            Expr::ContextItem => extend(out, [focus.item.clone()].into_iter(), self.cx),
            Expr::Variable { slot, .. } => extend(out, self.variables[*slot].iter().cloned(), self.cx),
            Expr::Path { start, steps } => {
                let items = self.path_to_items(start, steps, focus)?;
                extend(out, items.into_iter(), self.cx)
            }
            Expr::Filter { base, predicates } => {
                let mut items = self.sequence(base, focus)?;
                self.filter(&mut items, 0, predicates)?;
                extend(out, items.into_iter(), self.cx)
            }
            Expr::Apply { function, arguments, result } if let Body::Sequence(body) = function.body => {
                body(&mut Call::new(self, arguments, *result, focus), out)
            }
            Expr::If(parts) => {
                let branch = self.branch(parts, focus)?;
                self.append(branch, focus, out)
            }
            Expr::Flwor(flwor) => {
                self.flwor(flwor, focus, &mut |evaluator| evaluator.append(&flwor.result, focus, out))
            }
            Expr::Construct(constructor) => {
                let node = self.construct_apart(constructor, focus)?;
                extend(out, node.into_iter().map(Item::Node), self.cx)
            }
            _ => {
                let value = self.scalar(expr, focus)?;
                extend(out, value.into_iter().map(Item::Atomic), self.cx)
            }
        })
    }

    /// The atomized value of an expression that may have at most one.
    #[inline]
    pub(super) fn scalar(&mut self, expr: &Expr, focus: Focus) -> Result<Option<Atomic>> {
        if let Expr::Literal(value) = expr {
            return Ok(Some(value.clone()));
        }
        self.cx.spend(1)?;
        if let Some(node) = self.sole_untyped_node(expr, focus) {
            return Ok(Some(Atomic::untyped(self.trees.string_value(node, self.cx)?)));
        }
        recurse(|| match expr {
            Expr::Parameter { slot, .. } => Ok(self.parameters.get(*slot).cloned().flatten()),
            Expr::Apply { function, arguments, result } if let Body::Scalar(body) = function.body => {
                body(&mut Call::new(self, arguments, *result, focus))
            }
            Expr::Cast(cast) => self.cast(cast, focus),
            Expr::InstanceOf(parts) => {
                let items = self.sequence(&parts.0, focus)?;
                Ok(Some(Atomic::boolean(self.is_instance(&items, &parts.1))))
            }
            Expr::Unary { negate, operand } => self.unary(*negate, operand, focus),
            Expr::Binary(operator, operands) => self.binary(*operator, operands, focus),
            Expr::Quantified(quantified) => {
                self.quantified(quantified, focus).map(|truth| Some(Atomic::boolean(truth)))
            }
            _ => at_most_one(self.values(expr, focus)?),
        })
    }

    /// A shortcut for the commonest operands, `.` and `@name`, where their value is their untyped text.
    #[inline(always)]
    fn sole_untyped_node(&self, expr: &Expr, focus: Focus) -> Option<Node> {
        let (Item::Node(node), None) = (focus.item, self.trees.collection) else { return None };
        let document = self.trees.document(*node);
        if let Expr::ContextItem = expr {
            return (document.kind(node.id) == Kind::Element).then_some(*node);
        }
        let step = expr.lone_step().filter(|step| step.axis == Axis::Attribute && step.test.name.is_exact())?;
        self.cx.note(Rule::STEP);
        // A long tag is left to the walk that pays for its length.
        let mut attributes = document.attributes(node.id).take(FEW_ATTRIBUTES);
        attributes.find(|&id| step.test.matches(document, id)).map(|id| node.with_id(id))
    }

    /// The atomized values of an expression.
    fn values(&mut self, expr: &Expr, focus: Focus) -> Result<Values> {
        let mut values = Values::new();
        if expr.is_scalar() {
            values.extend(self.scalar(expr, focus)?);
        } else if expr.is_selection() {
            for &node in &self.nodes(expr, focus)? {
                self.trees.atomize(node, &mut values, self.cx)?;
            }
        } else if let (Expr::ContextItem, Item::Node(node)) = (expr, focus.item) {
            self.trees.atomize(*node, &mut values, self.cx)?;
        } else {
            for item in self.sequence(expr, focus)? {
                match item {
                    Item::Node(node) => self.trees.atomize(node, &mut values, self.cx)?,
                    Item::Atomic(value) => values.push(value),
                }
            }
        }
        Ok(values)
    }

    pub(super) fn count(&mut self, expr: &Expr, focus: Focus) -> Result<usize> {
        Ok(if expr.is_selection() { self.nodes(expr, focus)?.len() } else { self.sequence(expr, focus)?.len() })
    }

    /// The effective Boolean value.
    fn truth(&mut self, expr: &Expr, focus: Focus) -> Result<bool> {
        match expr {
            Expr::Binary(BinaryOperator::General(relation), operands) => {
                recurse(|| self.general_comparison(*relation, operands, focus))
            }
            Expr::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), operands) => {
                self.cx.spend(1)?;
                recurse(|| self.connect(*operator, operands, focus))
            }
            _ if expr.is_scalar() => {
                self.scalar(expr, focus)?.map_or(Ok(false), |value| truth_of_value(&value, self.cx))
            }
            _ if expr.is_selection() => Ok(!self.nodes(expr, focus)?.is_empty()),
            _ => truth_of(&self.sequence(expr, focus)?, self.cx),
        }
    }

    fn branch<'e>(&mut self, [test, then, otherwise]: &'e [Expr; 3], focus: Focus) -> Result<&'e Expr> {
        Ok(if self.truth(test, focus)? { then } else { otherwise })
    }
}

/// Adds items to a sequence, within the limits.
#[inline]
fn extend(out: &mut Sequence, items: impl ExactSizeIterator<Item = Item>, cx: &Context) -> Result<()> {
    cx.spend(STEPS_PER_ITEM * items.len())?;
    Limit::SEQUENCE_LENGTH.check(out.len() + items.len())?;
    out.extend(items);
    Ok(())
}

#[inline]
fn at_most_one<A: smallvec::Array>(mut items: SmallVec<A>) -> Result<Option<A::Item>> {
    if items.len() > 1 { Err(type_error("at most one item")) } else { Ok(items.pop()) }
}

fn truth_of(items: &[Item], cx: &Context) -> Result<bool> {
    match items {
        [] => Ok(false),
        [Item::Node(_), ..] => Ok(true),
        [Item::Atomic(value)] => truth_of_value(value, cx),
        _ => Err(standard_error("FORG0006: several values have no truth value")),
    }
}

#[inline]
fn truth_of_value(value: &Atomic, cx: &Context) -> Result<bool> {
    value.as_bool().map_or_else(|| truth_of_other(value, cx), Ok)
}

fn truth_of_other(value: &Atomic, cx: &Context) -> Result<bool> {
    let of_number = || value.ty.is_numeric().then(|| value.cast(Type::Boolean, cx).ok()?.as_bool()).flatten();
    let truth = value.as_str().map(|text| !text.is_empty()).or_else(of_number);
    truth.ok_or_else(|| standard_error(format_args!("FORG0006: an {} has no truth value", value.ty)))
}

/// What a run-time error leaves of an expression: nothing, where a standard processor stops.
#[inline]
pub(super) fn recover<T>(result: Result<T, ValueError>, cx: &Context) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error != ValueError::WrongType && cx.applies(Rule::ERRORS_ARE_EMPTY) => Ok(None),
        Err(error) => Err(standard_error(error)),
    }
}

/// Casts a value if it is untyped.
#[inline]
pub(super) fn convert_untyped(value: Atomic, to: Type, cx: &Context) -> Result<Option<Atomic>> {
    match value.as_str() {
        Some(text) if value.ty == Type::Untyped => recover(Atomic::parse(text, to, cx), cx),
        _ => Ok(Some(value)),
    }
}

/// The result of a calculation, which Microsoft's pages make a decimal where it is an integer.
#[inline]
pub(super) fn calculated(mut value: Atomic, cx: &Context) -> Atomic {
    if value.ty.is_integer() && !cx.applies(Rule::INTEGERS_STAY) {
        (value.ty, value.user_type) = (Type::Decimal, None);
    }
    value
}
