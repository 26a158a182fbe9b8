//! The declarations before a query's body.

use ecow::EcoString;

use super::Parser;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::chars::is_space;
use crate::xquery::ast::Declaration;
use crate::xquery::error::StaticError;

const REFUSED: [&str; 10] = [
    "declare function",
    "declare variable",
    "declare xmlspace",
    "declare default collation",
    "declare base-uri",
    "declare construction",
    "declare ordering",
    "import schema",
    "import module",
    "module namespace",
];

/// Declarations of XQuery 1.0 that the server's draft does not know at all.
const UNKNOWN: [&str; 4] =
    ["declare boundary-space", "declare copy-namespaces", "declare default order", "declare option"];

impl Parser<'_> {
    pub(super) fn prolog(&mut self) -> Result<Vec<Declaration>> {
        if !self.peek().is_ascii_alphabetic() {
            return Ok(Vec::new());
        }
        if self.eat_phrase("xquery version") {
            self.version()?;
        }
        let mut declarations = Vec::new();
        while let Some(declaration) = self.declaration()? {
            declarations.push(declaration);
            self.end_of_declaration()?;
        }
        self.refuse(&REFUSED)?;
        if let Some(phrase) = UNKNOWN.iter().find(|phrase| self.eat_phrase(phrase)) {
            return Err(self.report.outside_subset(phrase, StaticError::Syntax { near: "declare".to_owned() }));
        }
        Ok(declarations)
    }

    fn version(&mut self) -> Result<()> {
        if !self.applies(Rule::VERSION_DECLARATION) {
            return Err(self.report.refused("xquery version"));
        }
        if self.string_literal()? != "1.0" {
            return Err(self.report.error(StaticError::Version));
        }
        self.refuse(&["encoding"])?;
        self.end_of_declaration()
    }

    fn declaration(&mut self) -> Result<Option<Declaration>> {
        Ok(Some(if self.eat_phrase("declare namespace") {
            let prefix = self.word();
            if prefix.is_empty() {
                return Err(self.syntax_error());
            }
            self.advance(prefix.len());
            self.require("=")?;
            Declaration::Namespace { prefix: prefix.into(), uri: collapse(&self.string_literal()?) }
        } else if self.eat_phrase("declare default element namespace") {
            Declaration::Namespace { prefix: EcoString::new(), uri: collapse(&self.string_literal()?) }
        } else if self.eat_phrase("declare default function namespace") {
            Declaration::FunctionNamespace(collapse(&self.string_literal()?))
        } else {
            return Ok(None);
        }))
    }

    fn end_of_declaration(&mut self) -> Result<()> {
        if self.eat(";") { Ok(()) } else { Err(self.unexpected(|found| StaticError::PrologSemicolon { found })) }
    }
}

/// A namespace URI is trimmed, and its inner white space collapsed.
pub(super) fn collapse(uri: &str) -> EcoString {
    uri.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
}
