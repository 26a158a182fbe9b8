//! Direct evaluation of the typed tree over the view.

mod convert;
mod functions;
mod operators;

use smallvec::{SmallVec, smallvec};

use super::error::Result;
use super::view::{NodeId, View};
use super::xpath::{Binding, Connective, Path, Plan, Start, Term, Type};
use crate::context::Context;
use crate::limits::recurse;
use crate::rules::Rule;
use crate::sql::Text;

pub(super) fn select(plan: &Plan, view: &View, cx: &Context) -> Result<Vec<NodeId>> {
    let evaluator = Evaluator { view, cx };
    plan.reads.iter().try_for_each(|&(declaration, ty)| evaluator.check_convertible(declaration, ty))?;
    evaluator.path(&plan.path, View::ROOT)
}

#[derive(Clone, Copy)]
struct Evaluator<'a> {
    view: &'a View<'a>,
    cx: &'a Context,
}

#[derive(Clone, Copy)]
struct Focus<'a> {
    node: NodeId,
    position: usize,
    size: usize,
    /// The node that is being tried for each binding; none where its set is empty.
    chosen: &'a [Option<NodeId>],
}

/// A scalar. The typed tree says which kind each term gives, so the accessors need no errors.
enum Value {
    Boolean(bool),
    Number(f64),
    String(Text),
}

impl Value {
    fn boolean(&self) -> bool {
        matches!(self, Self::Boolean(true))
    }

    fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { f64::NAN }
    }

    fn string(self) -> Text {
        if let Self::String(text) = self { text } else { "".into() }
    }
}

impl Evaluator<'_> {
    /// The nodes of a path, in document order.
    fn path(self, path: &Path, context: NodeId) -> Result<Vec<NodeId>> {
        let mut nodes = match &path.start {
            Start::Root => vec![View::ROOT],
            Start::Context => vec![context],
            Start::Group(members, predicates) => {
                let mut nodes = Vec::new();
                for member in members {
                    nodes.append(&mut recurse(|| self.path(member, context))?);
                }
                put_in_order(&mut nodes);
                self.filter(&mut nodes, predicates)?;
                nodes
            }
        };
        let mut candidates = Vec::new();
        for step in &path.steps {
            let origins = nodes.len();
            for origin in 0..origins {
                self.cx.spend(self.view.along(step.axis, nodes[origin], &mut candidates))?;
                candidates.retain(|&node| step.matches.binary_search(&self.view.declaration_id(node)).is_ok());
                self.filter(&mut candidates, &step.predicates)?;
                nodes.append(&mut candidates);
            }
            nodes.drain(..origins);
            put_in_order(&mut nodes);
        }
        Ok(nodes)
    }

    fn filter(self, nodes: &mut Vec<NodeId>, predicates: &[Term]) -> Result<()> {
        for predicate in predicates {
            let (size, mut kept) = (nodes.len(), 0);
            for place in 0..size {
                let focus = Focus { node: nodes[place], position: place + 1, size, chosen: &[] };
                if self.term(predicate, focus)?.boolean() {
                    nodes[kept] = focus.node;
                    kept += 1;
                }
            }
            nodes.truncate(kept);
        }
        Ok(())
    }

    fn term(self, term: &Term, focus: Focus) -> Result<Value> {
        self.cx.spend(1)?;
        let value = |operand| recurse(|| self.term(operand, focus));
        Ok(match *term {
            Term::Boolean(boolean) => Value::Boolean(boolean),
            Term::Number(number) => Value::Number(self.in_range(number)?),
            Term::String(ref text) => Value::String(text.clone().into()),
            Term::Exists(ref path) => {
                self.cx.note(Rule::SET_TO_BOOLEAN);
                let nodes = recurse(|| self.path(path, focus.node))?;
                let mut visits = 0;
                let exists = nodes.iter().any(|&node| self.exists(node, &mut visits));
                self.cx.spend(visits)?;
                Value::Boolean(exists || (!nodes.is_empty() && !self.cx.applies(Rule::EXISTS_BY_CHILDREN)))
            }
            Term::Any(ref bindings, ref test) => Value::Boolean(recurse(|| self.any(bindings, test, focus))?),
            Term::Node(binding, ty) => match (focus.chosen[binding], ty) {
                (Some(node), Type::Number) => Value::Number(self.node_number(node)?),
                (Some(node), _) => Value::String(self.node_string(node)?),
                (None, Type::Number) => Value::Number(f64::NAN),
                (None, _) => Value::String("".into()),
            },
            Term::Convert { to, ref operand, .. } => self.convert(value(operand)?, to)?,
            Term::Not(ref operand) => Value::Boolean(!value(operand)?.boolean()),
            Term::Logic(connective, ref left, ref right) => match (connective, value(left)?.boolean()) {
                (Connective::And, true) | (Connective::Or, false) => value(right)?,
                (_, decided) => Value::Boolean(decided),
            },
            Term::Compare(comparison, _, ref left, ref right) => {
                Value::Boolean(self.compare(comparison, value(left)?, value(right)?)?)
            }
            Term::Negate(ref operand) => Value::Number(-value(operand)?.number()),
            Term::Arithmetic(operator, ref left, ref right) => {
                Value::Number(self.arithmetic(operator, value(left)?.number(), value(right)?.number())?)
            }
            Term::Call(function, ref arguments) => {
                self.call(function, arguments.iter().map(value).collect::<Result<_>>()?, focus)?
            }
            Term::Aggregate(function, ref path) => {
                self.aggregate(function, &recurse(|| self.path(path, focus.node))?)?
            }
        })
    }

    /// Whether a node of the view passes SQLXML's existence test.
    fn exists(self, node: NodeId, visits: &mut usize) -> bool {
        *visits += 1;
        node == View::ROOT
            || self.view.declaration(node).constant
            || self.view.column(node).is_some()
            || self.view.members(node).any(|member| recurse(|| self.exists(member, visits)))
    }

    /// Tries the test on every combination of the bindings' nodes.
    fn any(self, bindings: &[Binding], test: &Term, focus: Focus) -> Result<bool> {
        let mut sets = SmallVec::<[Vec<NodeId>; 2]>::new();
        for &Binding { ref path, standard_takes_first } in bindings {
            let mut nodes = self.path(path, focus.node)?;
            let lacks_value = |node| self.view.declaration(node).field.is_some() && self.view.column(node).is_none();
            nodes.retain(|&node| !lacks_value(node) || !self.cx.applies(Rule::EMPTY_SET_HAS_NO_VALUE));
            match (nodes.len(), standard_takes_first) {
                (0, false) => {
                    self.cx.note(Rule::EMPTY_SET_IS_FALSE);
                    return Ok(false);
                }
                (0, true) if self.cx.applies(Rule::EMPTY_SET_HAS_NO_VALUE) => return Ok(false),
                (2.., true) if !self.cx.applies(Rule::ANY_FOR_FIRST) => nodes.truncate(1),
                _ => {}
            }
            sets.push(nodes);
        }
        let mut places: SmallVec<[usize; 4]> = smallvec![0; sets.len()];
        loop {
            let chosen: SmallVec<[_; 4]> = sets.iter().zip(&places).map(|(set, &at)| set.get(at).copied()).collect();
            self.cx.spend(chosen.len())?;
            if self.term(test, Focus { chosen: &chosen, ..focus })?.boolean() {
                return Ok(true);
            }
            let Some(turning) = (0..sets.len()).rfind(|&set| places[set] + 1 < sets[set].len()) else {
                return Ok(false);
            };
            places[turning] += 1;
            places[turning + 1..].fill(0);
        }
    }
}

fn put_in_order(nodes: &mut Vec<NodeId>) {
    nodes.sort_unstable();
    nodes.dedup();
}
