//! Paths and predicates.

use std::cmp::Ordering;

use smallvec::{Array, SmallVec, smallvec};

use super::{Evaluator, Focus, Item, Node, Sequence, truth_of};
use crate::atomic::{Atomic, compare};
use crate::fault::{Fault, Result};
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::xml::{Document, Kind, NodeId};
use crate::xquery::ast::{Axis, AxisStep, Expr, NodeTest, Predicate, Step};
use crate::xquery::error::{standard_error, type_error};

pub(super) type Nodes = SmallVec<[Node; 8]>;

impl Evaluator<'_> {
    /// The nodes that `nodes()` makes rows of.
    pub(in crate::xquery) fn input_nodes(&mut self, expr: &Expr, focus: Focus) -> Result<Vec<NodeId>> {
        let in_input =
            |node: &Node| node.in_input().ok_or_else(|| Fault::unsupported("nodes() over constructed nodes"));
        self.nodes(expr, focus)?.iter().map(in_input).collect()
    }

    /// The items of an expression that must all be nodes.
    pub(super) fn nodes(&mut self, expr: &Expr, focus: Focus) -> Result<Nodes> {
        match expr {
            Expr::ContextItem => Ok(smallvec![as_node(focus.item)?]),
            Expr::Root => {
                let root = as_node(focus.item)?.document_node();
                Ok(smallvec![root.ok_or_else(|| standard_error("XPDY0050: the context node is in no document"))?])
            }
            // A shortcut for what most predicates ask: `@name`, `name` or `..`.
            _ if let Some(step) = expr.lone_step() => {
                self.cx.note(Rule::STEP);
                let mut found = Nodes::new();
                self.walk(step, as_node(focus.item)?, usize::MAX, &mut found)?;
                Ok(found)
            }
            Expr::Path { start, steps } => recurse(|| self.path(start, steps, focus)),
            Expr::Filter { base, predicates } if base.is_selection() => recurse(|| {
                let mut nodes = self.nodes(base, focus)?;
                self.filter(&mut nodes, 0, predicates)?;
                Ok(nodes)
            }),
            _ => self.sequence(expr, focus)?.iter().map(as_node).collect(),
        }
    }

    fn path(&mut self, start: &Expr, steps: &[Step], focus: Focus) -> Result<Nodes> {
        let mut nodes = self.nodes(start, focus)?;
        for step in steps {
            match step {
                Step::Axis(step) => self.axis_step(step, std::mem::take(&mut nodes), &mut nodes)?,
                Step::General(expr) => nodes = as_node_set(&self.for_each_node(&nodes, expr)?)?,
            }
        }
        Ok(nodes)
    }

    /// A path whose last step may give values.
    pub(super) fn path_to_items(&mut self, start: &Expr, steps: &[Step], focus: Focus) -> Result<Sequence> {
        let [earlier @ .., Step::General(last)] = steps else {
            return Ok(self.path(start, steps, focus)?.into_iter().map(Item::Node).collect());
        };
        let nodes = self.path(start, earlier, focus)?;
        let items = self.for_each_node(&nodes, last)?;
        if items.iter().all(|item| matches!(item, Item::Atomic(_))) {
            return Ok(items);
        }
        Ok(as_node_set(&items)?.into_iter().map(Item::Node).collect())
    }

    fn for_each_node(&mut self, nodes: &[Node], expr: &Expr) -> Result<Sequence> {
        let mut items = Sequence::new();
        for (position, &node) in (1..).zip(nodes) {
            self.append(expr, Focus { item: &node.into(), position, size: nodes.len() }, &mut items)?;
        }
        Ok(items)
    }

    fn axis_step(&mut self, step: &AxisStep, mut contexts: Nodes, found: &mut Nodes) -> Result<()> {
        self.cx.note(Rule::STEP);
        if step.is_positional() {
            let wanted = step
                .predicates
                .first()
                .and_then(Predicate::literal_position)
                .map_or(usize::MAX, |position| position as usize);
            for &context in contexts.iter() {
                let first = found.len();
                self.walk(step, context, wanted, found)?;
                self.filter(found, first, &step.predicates)?;
            }
            put_in_document_order(found);
            return Ok(());
        }
        if matches!(step.axis, Axis::Descendant | Axis::DescendantOrSelf) && contexts.len() > 1 {
            // A context inside another adds nothing, and would make the step quadratic.
            contexts.sort_unstable();
            contexts.dedup_by(|inner, outer| self.trees.is_below(*inner, *outer));
        }
        for &context in contexts.iter() {
            self.walk(step, context, usize::MAX, found)?;
        }
        put_in_document_order(found);
        self.filter(found, 0, &step.predicates)
    }

    /// Adds the first `wanted` nodes on the step's axis that pass its test.
    #[inline]
    fn walk(&self, step: &AxisStep, context: Node, wanted: usize, found: &mut Nodes) -> Result<()> {
        let (document, id) = (self.trees.document(context), context.id);
        let mut visit = Visit { test: &step.test, document, context, full: found.len().saturating_add(wanted), found };
        let visited = match step.axis {
            Axis::Child => visit.all(document.children(id)),
            Axis::Attribute => {
                visit.all(document.attributes(id).filter(|&id| !self.trees.is_hidden(context.with_id(id), self.cx)))
            }
            Axis::Itself => visit.all([id]),
            Axis::Parent => visit.all(self.trees.parent(context).map(|parent| parent.id)),
            // The test itself leaves out attributes, which saves the commonest walk a second look at each node.
            Axis::Descendant | Axis::DescendantOrSelf if step.test.kind == Some(Kind::Element) => {
                visit.all(document.subtree(id).skip(usize::from(step.axis == Axis::Descendant)))
            }
            Axis::Descendant => visit.all(document.descendants(id)),
            Axis::DescendantOrSelf => visit.all([id]) + visit.all(document.descendants(id)),
        };
        Limit::SEQUENCE_LENGTH.check(found.len())?;
        Ok(self.cx.spend(1 + visited)?)
    }

    /// Applies predicates to the items from index `first` on.
    #[inline(always)]
    pub(super) fn filter<A>(&mut self, items: &mut SmallVec<A>, first: usize, predicates: &[Predicate]) -> Result<()>
    where
        A: Array<Item: Clone + Into<Item>>,
    {
        predicates.iter().try_for_each(|predicate| self.filter_by(predicate, items, first))
    }

    fn filter_by<A>(&mut self, predicate: &Predicate, items: &mut SmallVec<A>, first: usize) -> Result<()>
    where
        A: Array<Item: Clone + Into<Item>>,
    {
        let candidates = &mut items[first..];
        let (size, mut kept) = (candidates.len(), 0);
        self.cx.spend(size)?;
        for index in 0..size {
            let focus = Focus { item: &candidates[index].clone().into(), position: index + 1, size };
            let is_kept = self.keeps(predicate, focus)?;
            candidates.swap(kept, index);
            kept += usize::from(is_kept);
        }
        items.truncate(first + kept);
        Ok(())
    }

    #[inline(always)]
    fn keeps(&mut self, predicate: &Predicate, focus: Focus) -> Result<bool> {
        if !predicate.may_be_number {
            self.cx.note(Rule::PREDICATE_FILTER);
            return self.truth(&predicate.condition, focus);
        }
        self.keeps_by_value(predicate, focus)
    }

    fn keeps_by_value(&mut self, predicate: &Predicate, focus: Focus) -> Result<bool> {
        self.cx.note(Rule::PREDICATE_POSITION);
        let cx = self.cx;
        let is_position =
            |number: &Atomic| compare(number, &Atomic::integer(focus.position as i64), cx) == Ok(Some(Ordering::Equal));
        if let Expr::Literal(number) = &predicate.condition
            && number.ty.is_numeric()
        {
            return Ok(is_position(number));
        }
        match &self.sequence(&predicate.condition, focus)?[..] {
            [Item::Atomic(number)] if number.ty.is_numeric() => Ok(is_position(number)),
            items => truth_of(items, cx),
        }
    }
}

/// The search along one axis from one node.
struct Visit<'v> {
    test: &'v NodeTest,
    document: &'v Document,
    context: Node,
    found: &'v mut Nodes,
    /// The length of `found` at which no more nodes are wanted.
    full: usize,
}

impl Visit<'_> {
    /// Keeps the nodes that pass the test, and tells how many it looked at.
    #[inline(always)]
    fn all(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> usize {
        let mut visited = 0;
        for id in nodes {
            visited += 1;
            if self.test.matches(self.document, id) {
                self.found.push(self.context.with_id(id));
                if self.found.len() >= self.full {
                    break;
                }
            }
        }
        visited
    }
}

#[inline]
fn as_node(item: &Item) -> Result<Node> {
    match item {
        Item::Node(node) => Ok(*node),
        Item::Atomic(_) => Err(type_error("a node")),
    }
}

fn as_node_set(items: &[Item]) -> Result<Nodes> {
    let mut nodes = items.iter().map(as_node).collect::<Result<_>>()?;
    put_in_document_order(&mut nodes);
    Ok(nodes)
}

#[inline]
fn put_in_document_order(nodes: &mut Nodes) {
    if !nodes.is_sorted_by(|a, b| a < b) {
        nodes.sort_unstable();
        nodes.dedup();
    }
}
