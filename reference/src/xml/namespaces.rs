//! The namespace declarations that are in scope while a document is parsed.

use std::borrow::Cow;

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::error::Malformed;
use super::{XML_NAMESPACE, XMLNS_NAMESPACE};

struct Binding<'a> {
    prefix: &'a str,
    uri: Cow<'a, str>,
    /// The depth of the element that declares it.
    depth: usize,
    /// The index of the outer binding of the same prefix.
    shadows: Option<usize>,
}

/// A stack of bindings, indexed so that a look-up costs the same however many there are.
#[derive(Default)]
pub(super) struct Namespaces<'a> {
    bindings: Vec<Binding<'a>>,
    innermost: HashMap<&'a str, usize, FixedState>,
}

impl<'a> Namespaces<'a> {
    pub(super) fn declare(&mut self, prefix: &'a str, uri: Cow<'a, str>, depth: usize) -> Result<(), Malformed> {
        if prefix == "xmlns" {
            return Err(Malformed::XmlnsPrefixDeclared);
        } else if (prefix == "xml") != (uri == XML_NAMESPACE) {
            return Err(Malformed::XmlPrefixMisbound);
        } else if uri == XMLNS_NAMESPACE {
            return Err(Malformed::XmlnsUriBound);
        } else if uri.is_empty() && !prefix.is_empty() {
            return Err(Malformed::EmptyNamespace);
        }
        let shadows = self.innermost.insert(prefix, self.bindings.len());
        if shadows.is_some_and(|outer| self.bindings[outer].depth == depth) {
            return Err(Malformed::RedeclaredPrefix);
        }
        self.bindings.push(Binding { prefix, uri, depth, shadows });
        Ok(())
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    /// Forgets what the element at this depth declared.
    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        while let Some(Binding { prefix, shadows, .. }) = self.bindings.pop_if(|binding| binding.depth == depth) {
            match shadows {
                Some(outer) => self.innermost.insert(prefix, outer),
                None => self.innermost.remove(prefix),
            };
        }
    }

    #[inline]
    pub(super) fn resolve(&self, prefix: &str) -> Result<&str, Malformed> {
        match (self.innermost.get(prefix), prefix) {
            (Some(&index), _) => Ok(&self.bindings[index].uri),
            (None, "") => Ok(""),
            (None, "xml") => Ok(XML_NAMESPACE),
            (None, _) => Err(Malformed::UndeclaredPrefix),
        }
    }
}
