//! The names of schema components.

use std::fmt;
use std::hash::{Hash, Hasher};

use ecow::EcoString;
use hashbrown::{Equivalent, HashMap};

use crate::xml;

/// A local name in a namespace, which is empty for none. It prints as `{uri}local`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct QName {
    pub(crate) uri: EcoString,
    pub(crate) local: EcoString,
}

impl QName {
    pub(crate) fn new(uri: impl Into<EcoString>, local: impl Into<EcoString>) -> Self {
        Self { uri: uri.into(), local: local.into() }
    }

    pub(crate) fn is(&self, uri: &str, local: &str) -> bool {
        self.local == local && self.uri == uri
    }

    pub(super) fn key(&self) -> Key<'_> {
        Key(&self.uri, &self.local)
    }
}

impl From<&xml::Name> for QName {
    fn from(name: &xml::Name) -> Self {
        Self::new(name.uri.clone(), name.local.clone())
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.uri.is_empty() { f.write_str(&self.local) } else { write!(f, "{{{}}}{}", self.uri, self.local) }
    }
}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

pub(super) type NameMap<T> = HashMap<QName, T, foldhash::fast::FixedState>;

/// A URI and a local name, to look a [`QName`] up without making one.
#[derive(Clone, Copy, Hash)]
pub(super) struct Key<'a>(pub(super) &'a str, pub(super) &'a str);

impl Equivalent<QName> for Key<'_> {
    fn equivalent(&self, name: &QName) -> bool {
        name.is(self.0, self.1)
    }
}
