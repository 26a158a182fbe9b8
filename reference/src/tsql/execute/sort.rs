//! ORDER BY.

use std::cmp::Ordering;
use std::ops::ControlFlow::Continue;

use super::Executor;
use super::query::{EachRow, Flow};
use crate::fault::Result;
use crate::rules::Rule;
use crate::sql::{self, Value};
use crate::tsql::plan::{Query, SortKey};

impl<'e> Executor<'e> {
    /// Sets `has_ties` if the keys leave the order of some rows open.
    pub(super) fn sorted(&mut self, query: &Query, has_ties: &mut bool, each: &mut EachRow<'_, 'e>) -> Flow {
        let limit = self.row_limit(query.top.as_ref())?;
        let (mut rows, mut held) = (Vec::new(), self.memory.borrow());
        let _ = self.unsorted(query, &mut |_, row| {
            rows.push(row.to_vec());
            Ok(Continue(held.add(row)?))
        })?;
        let mut rows = merge_sort(rows, &mut |left, right| {
            let ordering = self.compare(left, right, &query.order)?;
            // Any sort must compare the rows that end up next to each other.
            *has_ties |= ordering.is_eq();
            Ok(ordering)
        })?;
        if limit > 0 && limit < rows.len() && self.compare(&rows[limit - 1], &rows[limit], &query.order)?.is_eq() {
            self.cx.note(Rule::ROW_ORDER);
        }
        rows.truncate(limit);
        self.feed(rows, each)
    }

    fn compare(&self, left: &[Value], right: &[Value], keys: &[SortKey]) -> Result<Ordering> {
        for key in keys {
            self.cx.spend(1)?;
            match sql::order(&left[key.output], &right[key.output], key.ty, self.cx)? {
                Ordering::Equal => {}
                ordering => return Ok(if key.is_descending { ordering.reverse() } else { ordering }),
            }
        }
        Ok(Ordering::Equal)
    }
}

/// A stable sort whose comparison may fail, which the standard library's may not.
fn merge_sort<T>(mut items: Vec<T>, compare: &mut impl FnMut(&T, &T) -> Result<Ordering>) -> Result<Vec<T>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut merged = Vec::with_capacity(items.len());
    let right = items.split_off(items.len() / 2);
    let mut left = merge_sort(items, compare)?.into_iter().peekable();
    let mut right = merge_sort(right, compare)?.into_iter().peekable();
    while let (Some(first), Some(second)) = (left.peek(), right.peek()) {
        merged.extend(if compare(first, second)?.is_le() { left.next() } else { right.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}
