//! Finds the rows that a relationship leads to, and orders them.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher};

use super::Column;
use crate::context::Context;
use crate::fault::Result;
use crate::sql::{self, Comparison, Value};

pub(super) type Row<'a> = &'a [Value];

/// The rows of a table, ready to be looked up by a parent's row.
pub(super) struct Index<'a> {
    /// Each column of the parent with the one of the child that must equal it.
    keys: Vec<(Column, Column)>,
    /// In order of their hash, and then as they are in the table.
    rows: Vec<(u64, Row<'a>)>,
}

impl<'a> Index<'a> {
    pub(super) fn new(rows: &'a [Vec<Value>], keys: Vec<(Column, Column)>, cx: &Context) -> Result<Self> {
        for (parent, child) in &keys {
            Comparison::Equal.check(child.ty, parent.ty, cx)?;
        }
        cx.spend(rows.len() * (1 + keys.len()))?;
        let mut rows: Vec<_> = rows.iter().map(|row| (hash(&keys, row, |key| key.1), &row[..])).collect();
        rows.sort_by_key(|&(hash, _)| hash);
        Ok(Self { keys, rows })
    }

    pub(super) fn add_matches(&self, parent: Row, found: &mut Vec<Row<'a>>, cx: &Context) -> Result<()> {
        if self.keys.iter().any(|(key, _)| parent[key.index].is_null()) {
            return Ok(());
        }
        let wanted = hash(&self.keys, parent, |key| key.0);
        let first = self.rows.partition_point(|&(hash, _)| hash < wanted);
        'rows: for &(_, row) in self.rows[first..].iter().take_while(|&&(hash, _)| hash == wanted) {
            cx.spend(2)?;
            for (parent_key, child_key) in &self.keys {
                if Comparison::Equal.holds(child_key.of(row), parent_key.of(parent), cx)? != Some(true) {
                    continue 'rows;
                }
            }
            found.push(row);
        }
        Ok(())
    }
}

/// Equal keys have the same hash. It covers only what equality is sure to depend on.
fn hash(keys: &[(Column, Column)], row: Row, side: fn(&(Column, Column)) -> Column) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    for key @ (parent, child) in keys {
        match &row[side(key).index] {
            Value::Exact(exact) if parent.ty == child.ty || (parent.ty.is_integer() && child.ty.is_integer()) => {
                hasher.write_i128(exact.units);
            }
            Value::Text(text) if parent.ty.is_text() && child.ty.is_text() => {
                let text = text.lossy();
                text.bytes().filter(u8::is_ascii_alphanumeric).for_each(|it| hasher.write_u8(it.to_ascii_lowercase()));
            }
            Value::Binary(bytes) if parent.ty == child.ty => {
                bytes.iter().filter(|&&byte| byte != 0).for_each(|&byte| hasher.write_u8(byte));
            }
            _ => {}
        }
    }
    hasher.finish()
}

/// A stable merge sort, since the standard one cannot stop at a comparison that fails.
pub(super) fn sort(rows: &mut [Row], keys: &[Column], cx: &Context) -> Result<()> {
    if rows.len() < 2 {
        return Ok(());
    }
    let (left, right) = rows.split_at_mut(rows.len() / 2);
    sort(left, keys, cx)?;
    sort(right, keys, cx)?;
    let left = left.to_vec();
    let (mut next_left, mut next_right) = (0, left.len());
    for place in 0..rows.len() {
        let Some(&first) = left.get(next_left) else { break };
        if next_right < rows.len() && order(rows[next_right], first, keys, cx)?.is_lt() {
            rows[place] = rows[next_right];
            next_right += 1;
        } else {
            rows[place] = first;
            next_left += 1;
        }
    }
    Ok(())
}

fn order(left: Row, right: Row, keys: &[Column], cx: &Context) -> Result<Ordering> {
    let mut orderings = keys.iter().map(|key| sql::order(&left[key.index], &right[key.index], key.ty, cx));
    orderings.find(|ordering| *ordering != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
}
