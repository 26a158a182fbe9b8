//! Queries, as nested loops that hand each row on as soon as it is known.

use std::cmp::Ordering;
use std::ops::ControlFlow::{self, Break, Continue};

use foldhash::HashSet;
use smallvec::SmallVec;

use super::Executor;
use crate::fault::Result;
use crate::limits::recurse;
use crate::rules::Rule;
use crate::sql::{self, Identity, Operator, Value};
use crate::tsql::error::RunError;
use crate::tsql::memory::Held;
use crate::tsql::plan::{Aggregate, Expr, Fold, Join, Query, Select, Source};

/// `Break` means that the receiver wants no more rows.
pub(super) type Flow = Result<ControlFlow<()>>;

/// Called with each row's values.
pub(super) type EachRow<'r, 'e> = dyn FnMut(&mut Executor<'e>, &[Value]) -> Flow + 'r;

/// Called whenever the slots hold another row.
type EachMatch<'r, 'e> = dyn FnMut(&mut Executor<'e>) -> Flow + 'r;

/// The rows that DISTINCT or UNION has let through.
struct Seen<'m> {
    rows: HashSet<Vec<Identity>>,
    held: Held<'m>,
}

impl<'e> Executor<'e> {
    pub(super) fn query(&mut self, query: &Query, each: &mut EachRow<'_, 'e>) -> Flow {
        if query.order.is_empty() { self.unsorted(query, each) } else { self.sorted(query, &mut false, each) }
    }

    /// Runs a statement's query. Returns whether the server is free to give the rows in another order.
    pub(in crate::tsql) fn all_rows(
        &mut self,
        query: &Query,
        mut each: impl FnMut(&mut Self, &[Value]) -> Result<()>,
    ) -> Result<bool> {
        let each = &mut |this: &mut Self, row: &[Value]| each(this, row).map(Continue);
        let mut has_ties = query.order.is_empty();
        let _ = if has_ties { self.unsorted(query, each)? } else { self.sorted(query, &mut has_ties, each)? };
        Ok(has_ties && (!query.order.is_empty() || !self.has_natural_order(query)))
    }

    /// Only `nodes()` gives rows an order of their own.
    pub(super) fn has_natural_order(&self, query: &Query) -> bool {
        matches!(&query.selects[..], [select] if !select.distinct && self.sources_have_natural_order(select))
    }

    fn sources_have_natural_order(&self, select: &Select) -> bool {
        select.from.iter().all(|join| match &join.source {
            Source::Table(id) => self.database[*id].rows.len() < 2,
            Source::Derived(query) => query.order.is_empty() && recurse(|| self.has_natural_order(query)),
            Source::Nodes(..) => true,
        })
    }

    pub(super) fn has_rows(&mut self, query: &Query) -> Result<bool> {
        let flow = match &query.selects[..] {
            // The select list is not evaluated, so its errors are not raised.
            [select] if select.aggregates.is_empty() && select.top.is_none() && query.top.is_none() => {
                self.matches(select, &select.from, &mut |_| Ok(Break(())))?
            }
            _ => self.query(query, &mut |_, _| Ok(Break(())))?,
        };
        Ok(flow.is_break())
    }

    pub(super) fn unsorted(&mut self, query: &Query, each: &mut EachRow<'_, 'e>) -> Flow {
        let mut seen = None;
        for (index, select) in query.selects.iter().enumerate() {
            let flow = if index < query.merged {
                self.select(select, &mut |this, row| this.unless_seen(&mut seen, row, each))?
            } else {
                self.select(select, each)?
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(Continue(()))
    }

    fn unless_seen(&mut self, seen: &mut Option<Seen<'e>>, row: &[Value], each: &mut EachRow<'_, 'e>) -> Flow {
        let seen = seen.get_or_insert_with(|| Seen { rows: HashSet::default(), held: self.memory.borrow() });
        if !seen.rows.insert(row.iter().map(|value| Identity::of(value, self.cx)).collect::<Result<_>>()?) {
            return Ok(Continue(()));
        }
        seen.held.add(row)?;
        each(self, row)
    }

    /// How many rows TOP lets through.
    pub(super) fn row_limit(&mut self, top: Option<&Expr>) -> Result<usize> {
        let Some(top) = top else { return Ok(usize::MAX) };
        let count = self.value(top)?.as_integer().and_then(|count| count.try_into().ok());
        Ok(count.ok_or(RunError::NegativeTop)?)
    }

    fn select(&mut self, select: &Select, each: &mut EachRow<'_, 'e>) -> Flow {
        let mut rows_left = self.row_limit(select.top.as_deref())?;
        if rows_left == 0 {
            return Ok(Continue(()));
        } else if select.top.is_some() && !self.sources_have_natural_order(select) {
            self.cx.note(Rule::ROW_ORDER);
        }
        let (mut flow, mut seen, mut row) = (Continue(()), None, SmallVec::<[Value; 2]>::new());
        let mut count = |this: &mut Self, row: &[Value]| {
            flow = each(this, row)?;
            rows_left -= 1;
            Ok(if rows_left == 0 { Break(()) } else { flow })
        };
        let mut output = |this: &mut Self| {
            row.clear();
            let mut held = this.memory.borrow();
            for output in &select.outputs {
                let value = this.value(output)?;
                held.add(std::slice::from_ref(&value))?;
                row.push(value);
            }
            if select.distinct { this.unless_seen(&mut seen, &row, &mut count) } else { count(this, &row) }
        };
        let _ = if select.aggregates.is_empty() {
            self.matches(select, &select.from, &mut output)?
        } else {
            self.aggregate(select)?;
            output(self)?
        };
        Ok(flow)
    }

    /// Folds all the rows into the slots of the aggregates.
    fn aggregate(&mut self, select: &Select) -> Result<()> {
        for Aggregate { fold, slot, .. } in &select.aggregates {
            self.slots[*slot] = if *fold == Fold::Count { Value::integer(0) } else { Value::Null };
        }
        let add_row = &mut |this: &mut Self| {
            select.aggregates.iter().try_for_each(|aggregate| this.fold(aggregate)).map(Continue)
        };
        self.matches(select, &select.from, add_row).map(drop)
    }

    fn fold(&mut self, Aggregate { fold, argument, slot }: &Aggregate) -> Result<()> {
        let (value, ty) = (self.value(argument)?, argument.ty);
        let so_far = &self.slots[*slot];
        let wanted = if *fold == Fold::Min { Ordering::Less } else { Ordering::Greater };
        self.slots[*slot] = match fold {
            _ if value.is_null() => return Ok(()),
            Fold::Count => Value::integer(so_far.as_integer().unwrap_or(0) + 1),
            _ if so_far.is_null() => value,
            Fold::Sum => Operator::Add.apply(so_far.clone().of(ty), value.of(ty), ty, self.cx)?,
            _ if sql::order(&value, so_far, ty, self.cx)? == wanted => value,
            _ => return Ok(()),
        };
        Ok(())
    }

    /// Runs through the combinations of rows of the remaining joins that pass WHERE.
    fn matches(&mut self, select: &Select, joins: &[Join], each: &mut EachMatch<'_, 'e>) -> Flow {
        let Some((join, rest)) = joins.split_first() else {
            let passes = select.filter.as_deref().map_or(Ok(true), |filter| self.holds(filter))?;
            return if passes { each(self) } else { Ok(Continue(())) };
        };
        let mut is_matched = false;
        let flow = recurse(|| {
            self.scan(&join.source, &mut |this, row| {
                this.cx.spend(row.len())?;
                this.slots[join.slots.clone()].clone_from_slice(&row[..join.slots.len()]);
                if !join.on.as_ref().map_or(Ok(true), |on| this.holds(on))? {
                    return Ok(Continue(()));
                }
                is_matched = true;
                recurse(|| this.matches(select, rest, each))
            })
        })?;
        if join.is_outer && !is_matched {
            self.cx.spend(join.slots.len())?;
            self.slots[join.slots.clone()].fill(Value::Null);
            return recurse(|| self.matches(select, rest, each));
        }
        Ok(flow)
    }

    fn scan(&mut self, source: &Source, each: &mut EachRow<'_, 'e>) -> Flow {
        match source {
            Source::Table(id) => self.feed(&self.database[*id].rows, each),
            Source::Derived(query) => self.query(query, each),
            Source::Nodes(receiver, method) => match self.value(receiver)? {
                Value::Xml(instance, node) => {
                    let nodes = self.nodes(method, &instance, node)?;
                    self.feed(nodes.into_iter().map(|node| [Value::Xml(instance.clone(), node)]), each)
                }
                _ => Ok(Continue(())),
            },
        }
    }

    pub(super) fn feed(
        &mut self,
        rows: impl IntoIterator<Item = impl AsRef<[Value]>>,
        each: &mut EachRow<'_, 'e>,
    ) -> Flow {
        for row in rows {
            if each(self, row.as_ref())?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }
}
