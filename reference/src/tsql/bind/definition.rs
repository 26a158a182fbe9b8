//! Types and the definitions of tables.

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::sql::{Scalar, Size, Type, Typing, Value, check_implicit, negate};
use crate::tsql::ast::{ColumnDefinition, Constraint, Expr, Kind, Name, Path, TableDefinition, TypeName, same_name};
use crate::tsql::database::Database;
use crate::tsql::error::{BindError, RunError};
use crate::tsql::table::{Column, Key, Reference, Table};

const MOST_COLUMNS: usize = 1024;

pub(in crate::tsql) fn resolve_type(name: &TypeName, database: &Database) -> Result<Type> {
    match *name {
        TypeName::Plain(ty) => Ok(ty),
        TypeName::TypedXml { collection: ref path, document } => {
            let collection = database
                .find_collection(path)
                .ok_or_else(|| BindError::UnknownCollection { name: path.to_string() })?;
            Ok(Type::Xml(Some(Typing { collection, document })))
        }
    }
}

/// The empty table that a definition describes.
pub(in crate::tsql) fn table(definition: &TableDefinition, database: &Database, cx: &Context) -> Result<Table> {
    let name = || definition.name.last().to_owned();
    if definition.columns.len() > MOST_COLUMNS {
        return Err(RunError::TooManyColumns { table: name() }.into());
    }
    cx.spend((definition.columns.len() + definition.constraints.len()).pow(2))?;
    let mut table = Table { name: definition.name.last().into(), ..Table::default() };
    for definition in &definition.columns {
        if table.position(&definition.name).is_some() {
            return Err(RunError::ColumnDeclaredTwice { name: definition.name.to_string(), table: name() }.into());
        }
        table.columns.push(column(definition, database, cx)?);
    }
    for (constraint, names) in &definition.constraints {
        if matches!(constraint, Constraint::PrimaryKey | Constraint::Unique) {
            add_key(&mut table, matches!(constraint, Constraint::PrimaryKey), names, cx)?;
        }
    }
    for (constraint, names) in &definition.constraints {
        if let Constraint::References(parent, parent_names) = constraint {
            let reference = reference(&table, key_columns(&table, names, cx)?, parent, parent_names, database, cx)?;
            table.references.push(reference);
        }
    }
    Ok(table)
}

fn column(definition: &ColumnDefinition, database: &Database, cx: &Context) -> Result<Column> {
    let ty = resolve_type(&definition.ty, database)?;
    let default = literal(definition.default.as_ref().unwrap_or(&Expr(Kind::Null)))?;
    check_implicit(default.ty, ty, cx)?;
    if definition.identity.is_some() && !matches!(ty.digits(), Some((_, 0))) {
        return Err(Fault::unsupported(format!("IDENTITY of type {ty}")));
    }
    Ok(Column {
        name: definition.name.as_ref().into(),
        ty,
        nullable: definition.nullable,
        identity: definition.identity,
        default,
    })
}

fn literal(default: &Expr) -> Result<Scalar> {
    match &default.0 {
        Kind::Null => Ok(Value::Null.of(Type::Null)),
        Kind::Constant(scalar) => Ok(scalar.clone()),
        Kind::Text(text, ty) => Ok(Value::text(text.as_ref()).of(*ty)),
        Kind::Negate(operand) if let Kind::Constant(Scalar { value, ty }) = &operand.0 => {
            Ok(negate(value.clone(), *ty)?.of(*ty))
        }
        _ => Err(Fault::unsupported("a DEFAULT that is not a literal")),
    }
}

fn key_columns(table: &Table, names: &[Name], cx: &Context) -> Result<Vec<usize>> {
    cx.spend(names.len() * (names.len() + table.columns.len()))?;
    let position = |name: &Name| {
        let position = table.position(name).ok_or_else(|| RunError::UnknownKeyColumn { name: name.to_string() })?;
        match table.columns[position].ty {
            ty if ty.is_xml() || matches!(ty.size(), Some(Size::Max | Size::Legacy)) => {
                Err(RunError::BadKeyType { column: name.to_string(), table: table.name.to_string() }.into())
            }
            _ => Ok(position),
        }
    };
    names.iter().map(position).collect()
}

fn add_key(table: &mut Table, is_primary: bool, names: &[Name], cx: &Context) -> Result<()> {
    let columns = key_columns(table, names, cx)?;
    if is_primary {
        if table.keys.iter().any(|key| key.is_primary) {
            return Err(RunError::TwoPrimaryKeys { table: table.name.to_string() }.into());
        }
        columns.iter().for_each(|&column| table.columns[column].nullable = false);
    }
    table.keys.push(Key { is_primary, columns, taken: Default::default() });
    Ok(())
}

fn reference(
    table: &Table,
    columns: Vec<usize>,
    path: &Path,
    names: &[Name],
    database: &Database,
    cx: &Context,
) -> Result<Reference> {
    let (id, parent) = match database.find(path) {
        Some(id) => (id, &database[id]),
        None if same_name(path.last(), &table.name) => (database.next_table_id(), table),
        None => return Err(RunError::UnknownReferencedTable { table: path.to_string() }.into()),
    };
    let named = key_columns(parent, names, cx)?;
    let is_meant = |key: &Key| {
        key.columns.len() == columns.len() && if named.is_empty() { key.is_primary } else { key.columns == named }
    };
    let key =
        parent.keys.iter().position(is_meant).ok_or_else(|| RunError::NoReferencedKey { table: path.to_string() })?;
    let mut pairs = columns
        .iter()
        .zip(&parent.keys[key].columns)
        .map(|(&own, &other)| (&table.columns[own], &parent.columns[other]));
    match pairs.find(|(own, other)| (own.ty.name(), own.ty.digits()) != (other.ty.name(), other.ty.digits())) {
        Some((own, _)) => Err(RunError::ReferencedType { column: own.name.to_string() }.into()),
        None => Ok(Reference { columns, parent: id, key }),
    }
}
