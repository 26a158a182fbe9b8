//! Namespace fix-up: gives each name that is written a prefix that is declared for it.

use ecow::{EcoString, eco_format};

use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::{Builder, Name, XML_NAMESPACE};
use crate::xquery::namespaces::Namespaces;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The query spells the name.
    Query,
    /// It is copied from another tree.
    Copy,
}

struct Binding {
    prefix: EcoString,
    uri: EcoString,
    /// The depth of the element that declares it.
    depth: usize,
}

/// The declarations in scope in the tree that is being written.
pub(super) struct Prefixes<'a> {
    bindings: Vec<Binding>,
    prolog: &'a Namespaces,
    /// How many prefixes have been made up, through the whole result.
    invented: usize,
    cx: &'a Context,
}

impl<'a> Prefixes<'a> {
    pub(super) fn new(prolog: &'a Namespaces, cx: &'a Context) -> Self {
        Self { bindings: Vec::new(), prolog, invented: 0, cx }
    }

    #[inline]
    pub(super) fn start_element<'d>(
        &mut self,
        tree: &mut Builder,
        name: &Name,
        declarations: impl Iterator<Item = (&'d str, &'d str)>,
        origin: Origin,
    ) -> Result<()> {
        let (outer, depth) = (self.bindings.len(), tree.depth() + 1);
        for (prefix, uri) in declarations {
            self.cx.spend(self.bindings.len())?;
            if self.uri(prefix) != Some(uri) || self.cx.applies(Rule::RESULT_PREFIXES) {
                self.bindings.push(Binding { prefix: prefix.into(), uri: uri.into(), depth });
            }
        }
        let id = if self.is_declared(name)? {
            tree.intern(&name.prefix, &name.local, &name.uri)
        } else {
            tree.intern(&self.declare(name, origin, depth, true)?, &name.local, &name.uri)
        };
        tree.start_element(id);
        self.write_from(outer, tree);
        Ok(())
    }

    #[inline]
    pub(super) fn end_element(&mut self, tree: &mut Builder) {
        while self.bindings.pop_if(|binding| binding.depth == tree.depth()).is_some() {}
        tree.end_element();
    }

    #[inline]
    pub(super) fn attribute(&mut self, tree: &mut Builder, name: &Name, value: &str, origin: Origin) -> Result<()> {
        let id = if name.uri.is_empty() || !name.prefix.is_empty() && self.is_declared(name)? {
            tree.intern(&name.prefix, &name.local, &name.uri)
        } else {
            let outer = self.bindings.len();
            let prefix = self.declare(name, origin, tree.depth(), false)?;
            self.write_from(outer, tree);
            tree.intern(&prefix, &name.local, &name.uri)
        };
        tree.attribute(id, value);
        Ok(())
    }

    #[inline]
    fn write_from(&self, first: usize, tree: &mut Builder) {
        self.bindings[first..].iter().for_each(|binding| tree.declaration(&binding.prefix, &binding.uri));
    }

    #[inline]
    pub(super) fn is_declared(&self, name: &Name) -> Result<bool> {
        if self.bindings.is_empty() && name.uri.is_empty() {
            return Ok(true);
        }
        self.cx.spend(self.bindings.len() / 4)?;
        Ok(self.uri(&name.prefix) == Some(&name.uri))
    }

    fn uri(&self, prefix: &str) -> Option<&str> {
        let bindings = self.bindings.iter().rev().map(|binding| (binding.prefix.as_str(), binding.uri.as_str()));
        bindings.chain([("", ""), ("xml", XML_NAMESPACE)]).find_map(|(bound, uri)| (bound == prefix).then_some(uri))
    }

    /// Finds a prefix for a name whose own is not declared, and binds it if need be.
    fn declare(&mut self, name: &Name, origin: Origin, depth: usize, is_element: bool) -> Result<EcoString> {
        self.cx.spend((self.bindings.len() + self.prolog.depth()).pow(2) / 4)?;
        let suits = |prefix: &&str| is_element || !prefix.is_empty();
        let is_free = |prefix: &&str| self.bindings.iter().all(|binding| binding.prefix != *prefix);
        let keeps_own = origin == Origin::Query || name.uri.is_empty() || !self.cx.applies(Rule::RESULT_PREFIXES);
        // An attribute must not rebind a prefix that its element or another attribute may be using.
        let own =
            Some(name.prefix.as_str()).filter(|prefix| keeps_own && suits(prefix) && (is_element || is_free(prefix)));
        if own.is_none() {
            let mut bound = self.bindings.iter().rev().map(|binding| binding.prefix.as_str()).filter(suits);
            if let Some(prefix) = bound.find(|prefix| self.uri(prefix) == Some(&name.uri)) {
                return Ok(prefix.into());
            }
        }
        let same_in_prolog = Some(name.prefix.as_str()).filter(|prefix| self.prolog.uri(prefix) == Some(&name.uri));
        let from_prolog =
            || same_in_prolog.into_iter().chain(self.prolog.prefixes(&name.uri)).filter(suits).find(is_free);
        let prefix = match own.or_else(from_prolog) {
            Some(prefix) => prefix.into(),
            None => self.invent(),
        };
        self.bindings.push(Binding { prefix: EcoString::clone(&prefix), uri: name.uri.clone(), depth });
        Ok(prefix)
    }

    /// `p1`, `p2` and so on; or `p10`, `p11` and so on, if the prolog binds `p`.
    fn invent(&mut self) -> EcoString {
        loop {
            let prefix = match self.prolog.uri("p") {
                Some(_) => eco_format!("p1{}", self.invented),
                None => eco_format!("p{}", self.invented + 1),
            };
            self.invented += 1;
            if self.uri(&prefix).or(self.prolog.uri(&prefix)).is_none() {
                return prefix;
            }
        }
    }
}
