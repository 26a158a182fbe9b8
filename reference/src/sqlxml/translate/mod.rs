//! Translation of the typed tree to one SELECT. This file has the paths, which become joins.
//!
//! Every value is read behind a test for NULL, so no condition is ever UNKNOWN.

mod term;
mod text;

use std::fmt::Write;
use std::ops::Range;

use ecow::EcoString;

use super::error::{Error, Result};
use super::mapping::{DeclarationId, Mapping, Quoted, TableName, same_name};
use super::xpath::{Axis, Path, Start};
use crate::context::Context;
use crate::limits::recurse;
use text::{Level, Sql};

/// One row for each selected node: a leaf's value, or else the key fields of an element's row.
pub(super) fn translate(path: &Path, mapping: &Mapping, cx: &Context) -> Result<String> {
    let mut translator = Translator { mapping, cx, aliases: Vec::new() };
    let mut block = Block::default();
    let lineage = translator.walk(path, &[], &mut block)?;
    let node = last(&lineage)?;
    if mapping[node.declaration].hidden {
        block.require(Sql::truth(false));
    }
    // A table that the path has left again must not multiply the rows.
    let is_kept = |index: &usize| lineage.iter().any(|place| place.sources.contains(index));
    let (kept, left): (Vec<_>, _) = block.sources.drain(..).enumerate().partition(|(index, _)| is_kept(index));
    block.sources = left.into_iter().map(|(_, source)| source).collect();

    let owners = || lineage.iter().filter(|place| !place.sources.is_empty());
    let keys = |place: &Place| mapping[place.declaration].keys.iter().map(|key| place.column(key)).collect::<Vec<_>>();
    let mut sql = String::from("SELECT ");
    sql += &match (&mapping[node.declaration].field, owners().next_back()) {
        (Some(field), _) if mapping.is_leaf(node.declaration) => term::output(field, node.column(&field.column)),
        (_, Some(owner)) if keys(owner).is_empty() => format!("{}.*", Quoted(&owner.alias)),
        (_, Some(owner)) => keys(owner).join(", "),
        (_, None) => "1".to_owned(),
    };
    for (place, (_, source)) in kept.iter().enumerate() {
        sql.extend([if place == 0 { "\nFROM " } else { ", " }, source]);
    }
    if let Some(condition) = block.into_condition() {
        sql.extend(["\nWHERE ", &condition.text]);
    }
    if owners().all(|owner| !mapping[owner.declaration].keys.is_empty()) {
        for (place, key) in owners().flat_map(keys).enumerate() {
            sql.extend([if place == 0 { "\nORDER BY " } else { ", " }, &key]);
        }
    }
    Ok(sql)
}

struct Translator<'a> {
    mapping: &'a Mapping,
    cx: &'a Context,
    /// The names of the tables in scope.
    aliases: Vec<EcoString>,
}

/// A node that a path has reached. A slice of them is the way from a global element down to one.
#[derive(Clone)]
struct Place {
    declaration: DeclarationId,
    /// The table that has its row.
    alias: EcoString,
    /// Which sources of its block it brought in.
    sources: Range<usize>,
}

/// A FROM clause with its WHERE.
#[derive(Default)]
struct Block {
    sources: Vec<String>,
    conditions: Vec<Sql>,
}

impl Place {
    fn column(&self, name: &str) -> String {
        format!("{}.{}", Quoted(&self.alias), Quoted(name))
    }
}

impl Block {
    fn require(&mut self, condition: Sql) {
        // Only near neighbours repeat a guard, and looking no further keeps this linear.
        if self.conditions.iter().rev().take(8).all(|earlier| earlier.text != condition.text) {
            self.conditions.push(condition);
        }
    }

    fn require_value(&mut self, column: &str) {
        self.require(Sql::new(Level::Test, format!("{column} IS NOT NULL")));
    }

    /// The condition that the block has a row; `None` if it always has.
    fn into_condition(self) -> Option<Sql> {
        let condition = Sql::all(self.conditions);
        if self.sources.is_empty() {
            return condition;
        }
        let mut text = format!("EXISTS (SELECT 1 FROM {}", self.sources.join(", "));
        if let Some(condition) = condition {
            text.extend([" WHERE ", &condition.text]);
        }
        Some(Sql::new(Level::Atom, text + ")"))
    }
}

impl Translator<'_> {
    /// The condition that the block which `fill` makes has a row; `None` if it always has.
    fn nested(&mut self, fill: impl FnOnce(&mut Self, &mut Block) -> Result<()>) -> Result<Option<Sql>> {
        let (scope, mut block) = (self.aliases.len(), Block::default());
        recurse(|| fill(self, &mut block))?;
        self.aliases.truncate(scope);
        let condition = block.into_condition();
        self.cx.spend_on_bytes(condition.as_ref().map_or(0, |condition| condition.text.len()))?;
        Ok(condition)
    }

    /// Adds what a path needs to a block, and gives the way to the node where it ends.
    fn walk(&mut self, path: &Path, context: &[Place], block: &mut Block) -> Result<Vec<Place>> {
        let (mut lineage, mut predicates) = match &path.start {
            Start::Root => (Vec::new(), &[][..]),
            Start::Context => (context.to_vec(), &[][..]),
            Start::Group(members, predicates) => match &members[..] {
                [only] => (recurse(|| self.walk(only, context, block))?, &predicates[..]),
                _ => return Err(untranslatable("a union")),
            },
        };
        let mut steps = path.steps.iter();
        loop {
            for predicate in predicates {
                block.require(self.term(predicate, &lineage, &[])?);
            }
            let Some(step) = steps.next() else { return Ok(lineage) };
            match (step.axis, &step.matches[..]) {
                (Axis::Child | Axis::Attribute, &[only]) => lineage.push(self.enter(only, lineage.last(), block)?),
                (Axis::Parent, _) => drop(lineage.pop()),
                (Axis::Itself, _) => {}
                _ => return Err(untranslatable("a name that is declared twice in one element")),
            }
            predicates = &step.predicates;
        }
    }

    /// Steps down to a child or an attribute.
    fn enter(&mut self, id: DeclarationId, parent: Option<&Place>, block: &mut Block) -> Result<Place> {
        let declaration = &self.mapping[id];
        let alias = parent.map(|parent| parent.alias.clone()).unwrap_or_default();
        let first_source = block.sources.len();
        let mut place = Place { declaration: id, alias, sources: first_source..first_source + declaration.joins.len() };
        for join in &declaration.joins {
            let child = Place { alias: self.add_source(&join.table, block)?, ..place.clone() };
            for (parent_key, child_key) in &join.keys {
                block.require(Sql::new(Level::Test, [child.column(child_key), place.column(parent_key)].join(" = ")));
            }
            place = child;
        }
        if let Some(filter) = &declaration.filter {
            let column = place.column(&filter.column);
            match &filter.value {
                None => block.require(Sql::new(Level::Test, column + " IS NULL")),
                Some(value) => {
                    block.require_value(&column);
                    block.require(Sql::infix(text::to_string(&column), "=", Level::Test, text::string(value)));
                }
            }
        }
        if let Some(field) = declaration.field.as_ref().filter(|_| self.mapping.is_leaf(id)) {
            block.require_value(&place.column(&field.column));
        }
        Ok(place)
    }

    /// A table goes by its own name, with a number after it if that is taken.
    fn add_source(&mut self, table: &TableName, block: &mut Block) -> Result<EcoString> {
        let mut alias = EcoString::from(table.last());
        for number in 2.. {
            self.cx.spend(1 + self.aliases.len())?;
            if !self.aliases.iter().any(|taken| same_name(taken, &alias)) {
                break;
            }
            alias = ecow::eco_format!("{}{number}", table.last());
        }
        let mut source = table.to_string();
        if table.parts() != [alias.clone()] {
            // Writing to a `String` cannot fail.
            let _ = write!(source, " AS {}", Quoted(&alias));
        }
        block.sources.push(source);
        self.aliases.push(alias.clone());
        Ok(alias)
    }

    /// Adds the existence test of a node that the block has reached.
    fn require_existence(&mut self, place: &Place, block: &mut Block) -> Result<()> {
        let (mapping, id) = (self.mapping, place.declaration);
        if mapping[id].constant || mapping.is_leaf(id) {
            return Ok(());
        }
        let has_text = |column| Sql::new(Level::Test, place.column(column) + " IS NOT NULL");
        let mut signs: Vec<Sql> = mapping[id].field.iter().map(|field| has_text(&field.column)).collect();
        for member in mapping.members(id) {
            let exists = self.nested(|this, block| {
                let member = this.enter(member, Some(place), block)?;
                this.require_existence(&member, block)
            })?;
            let Some(exists) = exists else { return Ok(()) };
            signs.push(exists);
        }
        block.require(Sql::any(signs).unwrap_or_else(|| Sql::truth(false)));
        Ok(())
    }
}

fn last(lineage: &[Place]) -> Result<&Place> {
    lineage.last().ok_or_else(|| untranslatable("the root"))
}

fn untranslatable(construct: &str) -> Error {
    Error::unsupported(format_args!("the translation of {construct}"))
}
