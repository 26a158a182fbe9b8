//! The account of what a script holds in variables, tables, sorts and results.

use std::cell::Cell;

use crate::limits::Limit;
use crate::sql::Value;

/// What a row or a value takes besides its content, with the allocator's share.
const OVERHEAD: usize = 48;

#[derive(Default)]
pub(super) struct Memory(Cell<usize>);

/// Memory that is given back when this is dropped.
pub(super) struct Held<'m> {
    memory: &'m Memory,
    bytes: usize,
}

impl Memory {
    /// Charges a row that stays to the end of the script, given the sizes of its values.
    pub(super) fn keep(&self, sizes: impl Iterator<Item = usize>) -> Result<(), Limit> {
        self.charge(row_size(sizes))
    }

    /// Charges an assignment to a variable.
    pub(super) fn exchange(&self, old: &Value, new: &Value) -> Result<(), Limit> {
        self.release(old.bytes());
        self.charge(new.bytes())
    }

    pub(super) fn borrow(&self) -> Held<'_> {
        Held { memory: self, bytes: 0 }
    }

    pub(super) fn release(&self, bytes: usize) {
        self.0.set(self.0.get() - bytes);
    }

    fn charge(&self, bytes: usize) -> Result<(), Limit> {
        self.0.set(self.0.get() + bytes);
        Limit::HELD_DATA.check(self.0.get())
    }
}

fn row_size(sizes: impl Iterator<Item = usize>) -> usize {
    sizes.fold(OVERHEAD, |total, size| total + OVERHEAD + size)
}

impl Held<'_> {
    pub(super) fn add(&mut self, row: &[Value]) -> Result<(), Limit> {
        let bytes = row_size(row.iter().map(Value::bytes));
        self.bytes += bytes;
        self.memory.charge(bytes)
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.memory.release(self.bytes);
    }
}
