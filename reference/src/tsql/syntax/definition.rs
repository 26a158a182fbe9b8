//! CREATE and DROP, and the definitions of tables.

use super::Parser;
use super::lexer::Kind;
use super::types::TypeUse;
use crate::fault::{Fault, Result};
use crate::tsql::ast::{Action, ColumnDefinition, Constraint, Name, Path, TableDefinition};
use crate::tsql::error::SyntaxError;

impl<'a> Parser<'a> {
    pub(super) fn create(&mut self) -> Result<()> {
        let action = if self.eat("table") {
            let name = self.path()?;
            let definition = self.table_definition(name)?;
            self.skip_filegroup("on")?;
            self.skip_filegroup("textimage_on")?;
            Action::CreateTable(definition)
        } else if self.eat_pair("xml", "schema") {
            self.expect("collection")?;
            let name = self.path()?;
            self.expect("as")?;
            Action::CreateCollection(name, self.expression()?)
        } else if self.token.is("schema") && self.tokens_read > 1 {
            return Err(SyntaxError::SchemaNotFirst.into());
        } else if self.eat("schema") {
            Action::CreateSchema(self.name()?)
        } else {
            return Err(self.unsupported("create"));
        };
        self.emit(action);
        Ok(())
    }

    pub(super) fn drop_object(&mut self) -> Result<()> {
        if self.eat("table") {
            let if_exists = self.eat_pair("if", "exists");
            for name in self.list(Self::path)? {
                self.emit(Action::DropTable { name, if_exists });
            }
        } else if self.eat_pair("xml", "schema") {
            self.expect("collection")?;
            let name = self.path()?;
            self.emit(Action::DropCollection(name));
        } else {
            return Err(self.unsupported("drop"));
        }
        Ok(())
    }

    pub(super) fn table_definition(&mut self, name: Path<'a>) -> Result<Box<TableDefinition<'a>>> {
        let mut table = Box::new(TableDefinition { name, columns: Vec::new(), constraints: Vec::new() });
        let member = |p: &mut Self| match p.token {
            token if token.is(")") && !table.columns.is_empty() => Ok(()),
            _ if p.is_at_name() => p.column_definition(&mut table),
            _ => {
                p.skip_constraint_name()?;
                p.constraint(None).map(|constraint| table.constraints.push(constraint))
            }
        };
        self.parenthesized(|p| p.list(member))?;
        Ok(table)
    }

    fn column_definition(&mut self, table: &mut TableDefinition<'a>) -> Result<()> {
        let name = self.name()?;
        if self.token.is("as") {
            return Err(Fault::unsupported("computed columns"));
        }
        let ty = self.type_name(TypeUse::Declaration(table.columns.len() + 1))?;
        let mut column = ColumnDefinition { name, ty, nullable: true, identity: None, default: None };
        while !self.token.is(",") && !self.token.is(")") {
            self.check_length()?;
            self.skip_constraint_name()?;
            if self.eat("null") {
                column.nullable = true;
            } else if self.eat_pair("not", "null") {
                column.nullable = false;
            } else if self.eat("default") {
                column.default = Some(self.expression()?);
            } else if self.eat("identity") {
                column.identity =
                    Some(if self.token.is("(") { self.parenthesized(Self::seed_and_increment)? } else { (1, 1) });
            } else if ["sparse", "filestream", "masked", "column_set"].iter().any(|word| self.token.is(word)) {
                return Err(self.unsupported(""));
            } else {
                table.constraints.push(self.constraint(Some(&column.name))?);
            }
        }
        table.columns.push(column);
        Ok(())
    }

    fn seed_and_increment(&mut self) -> Result<(i64, i64)> {
        let signed = |p: &mut Self| Ok::<i64, Fault>(if p.eat("-") { -p.integer::<i64>()? } else { p.integer()? });
        let seed = signed(self)?;
        self.expect(",")?;
        Ok((seed, signed(self)?))
    }

    /// A constraint with its columns: those that it lists, or the one in whose definition it stands.
    fn constraint(&mut self, column: Option<&Name<'a>>) -> Result<(Constraint<'a>, Vec<Name<'a>>)> {
        let key = if self.eat_pair("primary", "key") {
            Some(Constraint::PrimaryKey)
        } else {
            self.eat("unique").then_some(Constraint::Unique)
        };
        if key.is_none() && !self.eat_pair("foreign", "key") && !self.token.is("references") {
            return Err(self.unexpected());
        }
        self.eat_one_of(&[("clustered", ()), ("nonclustered", ())]);
        let columns = match column {
            Some(column) if !self.token.is("(") => vec![column.clone()],
            _ => self.parenthesized(|p| p.list(|p| p.name().inspect(|_| _ = p.is_descending())))?,
        };
        if let Some(key) = key {
            self.skip_filegroup("on")?;
            return Ok((key, columns));
        }
        self.expect("references")?;
        let references = Constraint::References(self.path()?, self.optional_names()?);
        if self.eat("on") { Err(self.unsupported("on")) } else { Ok((references, columns)) }
    }

    fn skip_constraint_name(&mut self) -> Result<()> {
        if self.eat("constraint") { self.name().map(drop) } else { Ok(()) }
    }

    fn skip_filegroup(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { self.name().map(drop) } else { Ok(()) }
    }

    /// The name of a table or of a table variable.
    pub(super) fn table_name(&mut self) -> Result<Path<'a>> {
        if self.token.kind != Kind::Variable {
            return self.path();
        }
        self.variable(true)?;
        Ok(Path(vec![self.previous.text.into()]))
    }
}
