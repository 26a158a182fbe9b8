//! The tables and schema collections that a script has created.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use ecow::EcoString;
use foldhash::{HashMap, HashSet};

use super::ast::{Path, folded};
use super::error::RunError;
use super::table::{Table, TableId};
use crate::fault::{Fault, Result};
use crate::schema::{Collection, Form};
use crate::sql::{Type, Typing};

const DEFAULT_SCHEMA: &str = "dbo";

/// A schema and a name, both folded.
type Key = (EcoString, EcoString);

/// What is dropped loses its name but keeps its number, so that a stale plan cannot reach another object.
#[derive(Default)]
pub(super) struct Database {
    tables: Vec<Table>,
    table_ids: HashMap<Key, TableId>,
    /// Those of the current batch.
    table_variables: Vec<Key>,
    collections: Vec<Option<Rc<Collection>>>,
    collection_ids: HashMap<Key, u32>,
    schemas: HashSet<EcoString>,
    /// Counts the changes after which a plan that reads tables must be made again.
    pub(super) version: u64,
}

/// There is one database, whatever its name, and a temporary table is in no schema.
fn key(path: &Path) -> Key {
    let schema = path.qualifier().last().filter(|schema| !schema.is_empty() && !path.last().starts_with('#'));
    (folded(schema.map_or(DEFAULT_SCHEMA, |schema| schema)), folded(path.last()))
}

impl Database {
    pub(super) fn create_schema(&mut self, name: &str) -> Result<()> {
        if folded(name) == DEFAULT_SCHEMA || !self.schemas.insert(folded(name)) {
            return Err(RunError::ObjectExists { name: name.into() }.into());
        }
        Ok(())
    }

    fn key_for_new(&self, path: &Path) -> Result<Key> {
        let key = key(path);
        if key.0 != DEFAULT_SCHEMA && !self.schemas.contains(&key.0) {
            return Err(RunError::UnknownSchema { name: key.0.into() }.into());
        }
        Ok(key)
    }

    pub(super) fn find(&self, path: &Path) -> Option<TableId> {
        self.table_ids.get(&key(path)).copied()
    }

    /// The id that the next table will get.
    pub(super) fn next_table_id(&self) -> TableId {
        TableId(self.tables.len())
    }

    pub(super) fn create_table(&mut self, path: &Path, table: Table) -> Result<()> {
        let key = self.key_for_new(path)?;
        if self.table_ids.contains_key(&key) {
            return Err(RunError::ObjectExists { name: path.last().into() }.into());
        }
        if key.1.starts_with('@') {
            self.table_variables.push(key.clone());
        } else {
            self.version += 1;
        }
        let id = self.next_table_id();
        for parent in table.references.iter().map(|reference| reference.parent).filter(|&parent| parent != id) {
            self[parent].referrers += 1;
        }
        self.table_ids.insert(key, id);
        self.tables.push(table);
        Ok(())
    }

    pub(super) fn drop_table(&mut self, path: &Path) -> Result<()> {
        let id = self.find(path).ok_or_else(|| RunError::NoTableToDrop { name: path.to_string() })?;
        if self[id].referrers > 0 {
            return Err(RunError::TableIsReferenced { name: path.to_string() }.into());
        }
        self.remove(&key(path));
        self.version += 1;
        Ok(())
    }

    pub(super) fn drop_table_variables(&mut self) {
        while let Some(key) = self.table_variables.pop() {
            self.remove(&key);
        }
    }

    fn remove(&mut self, key: &Key) {
        let Some(id) = self.table_ids.remove(key) else { return };
        for reference in std::mem::take(&mut self[id]).references.iter().filter(|reference| reference.parent != id) {
            self[reference.parent].referrers -= 1;
        }
    }

    pub(super) fn find_collection(&self, path: &Path) -> Option<u32> {
        self.collection_ids.get(&key(path)).copied()
    }

    pub(super) fn collection(&self, typing: Typing) -> Result<(&Rc<Collection>, Form)> {
        let collection = self.collections[typing.collection as usize].as_ref();
        let collection =
            collection.ok_or_else(|| Fault::unsupported("a schema collection used after its DROP in one batch"))?;
        Ok((collection, if typing.document { Form::Document } else { Form::Content }))
    }

    pub(super) fn create_collection(
        &mut self,
        path: &Path,
        compile: impl FnOnce() -> Result<Collection>,
    ) -> Result<()> {
        let key = self.key_for_new(path)?;
        if self.collection_ids.contains_key(&key) {
            return Err(RunError::CollectionExists { name: path.last().into() }.into());
        }
        let collection = Rc::new(compile()?);
        self.collection_ids.insert(key, self.collections.len() as u32);
        self.collections.push(Some(collection));
        Ok(())
    }

    pub(super) fn drop_collection(&mut self, path: &Path) -> Result<()> {
        let name = || path.last().to_owned();
        let id = self.find_collection(path).ok_or_else(|| RunError::NoCollectionToDrop { name: name() })?;
        let is_typed_by_it = |ty| matches!(ty, Type::Xml(Some(typing)) if typing.collection == id);
        let uses_it = |table: &&Table| table.columns.iter().any(|column| is_typed_by_it(column.ty));
        if let Some(table) = self.tables.iter().filter(|table| !table.name.starts_with('@')).find(uses_it) {
            return Err(RunError::CollectionInUse { name: name(), table: table.name.to_string() }.into());
        }
        self.collection_ids.remove(&key(path));
        self.collections[id as usize] = None;
        Ok(())
    }
}

impl Index<TableId> for Database {
    type Output = Table;

    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0]
    }
}

impl IndexMut<TableId> for Database {
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0]
    }
}
