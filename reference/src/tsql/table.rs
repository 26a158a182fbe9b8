//! A table: its columns, its rows, and the constraints that they obey.

use ecow::EcoString;
use foldhash::HashSet;

use super::ast::same_name;
use super::database::Database;
use super::error::RunError;
use crate::context::Context;
use crate::fault::Result;
use crate::sql::{Identity, Scalar, Size, Type, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TableId(pub(super) usize);

#[derive(Default)]
pub(super) struct Table {
    pub(super) name: EcoString,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Vec<Value>>,
    pub(super) keys: Vec<Key>,
    pub(super) references: Vec<Reference>,
    /// How many foreign keys of other tables lead here.
    pub(super) referrers: usize,
}

pub(super) struct Column {
    pub(super) name: EcoString,
    pub(super) ty: Type,
    pub(super) nullable: bool,
    /// The seed and the increment.
    pub(super) identity: Option<(i64, i64)>,
    pub(super) default: Scalar,
}

/// PRIMARY KEY or UNIQUE.
pub(super) struct Key {
    pub(super) is_primary: bool,
    pub(super) columns: Vec<usize>,
    pub(super) taken: HashSet<Vec<Identity>>,
}

/// FOREIGN KEY.
pub(super) struct Reference {
    /// In the order of the parent's key.
    pub(super) columns: Vec<usize>,
    pub(super) parent: TableId,
    pub(super) key: usize,
}

fn identities(row: &[Value], columns: &[usize], cx: &Context) -> Result<Vec<Identity>> {
    columns.iter().map(|&column| Identity::of(&row[column], cx)).collect()
}

impl Column {
    /// What the row with this index has here if INSERT gives no value.
    pub(super) fn implied_value(&self, row: usize) -> Scalar {
        let Some((seed, increment)) = self.identity else { return self.default.clone() };
        let number = i128::from(seed) + i128::from(increment) * row as i128;
        Value::integer(number).of(Type::Decimal { precision: Type::MAX_PRECISION, scale: 0 })
    }
}

impl Table {
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| same_name(&column.name, name))
    }

    /// Unlike a variable, a column refuses to lose anything but padding.
    pub(super) fn check_room(&self, column: &Column, value: &Value) -> Result<()> {
        let is_cut = match (value, column.ty.size().and_then(Size::bound)) {
            (Value::Text(text), Some(bound)) => text.units().skip(bound).any(|unit| unit != u16::from(b' ')),
            (Value::Binary(bytes), Some(bound)) => bytes.iter().skip(bound).any(|&byte| byte != 0),
            _ => false,
        };
        if is_cut {
            return Err(RunError::Truncated { table: self.name.to_string(), column: column.name.to_string() }.into());
        }
        Ok(())
    }

    pub(super) fn insert(&mut self, row: Vec<Value>, cx: &Context) -> Result<()> {
        if let Some((column, _)) =
            self.columns.iter().zip(&row).find(|(column, value)| value.is_null() && !column.nullable)
        {
            return Err(
                RunError::NullNotAllowed { column: column.name.to_string(), table: self.name.to_string() }.into()
            );
        }
        for key in &mut self.keys {
            if !key.taken.insert(identities(&row, &key.columns, cx)?) {
                let kind = if key.is_primary { "PRIMARY KEY" } else { "UNIQUE KEY" };
                return Err(RunError::DuplicateKey { kind, table: self.name.to_string() }.into());
            }
        }
        self.rows.push(row);
        Ok(())
    }

    /// Checks the foreign keys of the rows from `first` on.
    pub(super) fn check_references(&self, first: usize, database: &Database, cx: &Context) -> Result<()> {
        for Reference { columns, parent, key } in &self.references {
            let parent = &database[*parent];
            for row in &self.rows[first..] {
                let identities = identities(row, columns, cx)?;
                if !identities.contains(&Identity::Null) && !parent.keys[*key].taken.contains(&identities) {
                    return Err(RunError::NoReferencedRow { table: parent.name.to_string() }.into());
                }
            }
        }
        Ok(())
    }
}
