//! The families of cases.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::draw::Draw;

/// The part of the language that a case is about.
///
/// ```
/// # use xqdiff_generators::Family;
/// assert_eq!("sqlxml".parse(), Ok(Family::SqlXml));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// Parsing and serializing XML values.
    Xml,
    /// Casts among the atomic types, and from them to SQL types.
    Cast,
    /// Paths with predicates.
    Path,
    /// Operators, functions, FLWOR, constructors, and the T-SQL around the methods.
    Query,
    /// Schema collections, validation, and queries over typed values.
    Typed,
    /// XPath over SQLXML mapping schemas.
    SqlXml,
    /// A script that no generator made; see [`Case::from_script`].
    Script,
}

/// How a family is generated.
pub(crate) struct Recipe {
    pub(crate) family: Family,
    /// Its share of a mix of families.
    pub(crate) weight: usize,
    pub(crate) generate: fn(&mut Draw) -> Case,
}

pub(crate) const RECIPES: &[Recipe] = &[
    Recipe { family: Family::Xml, weight: 3, generate: crate::xml::case },
    Recipe { family: Family::Cast, weight: 4, generate: crate::cast::case },
    Recipe { family: Family::Path, weight: 3, generate: crate::path::case },
    Recipe { family: Family::Query, weight: 6, generate: crate::query::case },
    Recipe { family: Family::Typed, weight: 4, generate: crate::typed::case },
    Recipe { family: Family::SqlXml, weight: 2, generate: crate::sqlxml::case },
];

impl Family {
    /// The families that can be generated.
    pub const ALL: &[Self] = &[Self::Xml, Self::Cast, Self::Path, Self::Query, Self::Typed, Self::SqlXml];

    /// The name that `--only` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::Cast => "cast",
            Self::Path => "path",
            Self::Query => "query",
            Self::Typed => "typed",
            Self::SqlXml => "sqlxml",
            Self::Script => "script",
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = UnknownFamily;

    fn from_str(name: &str) -> Result<Self, UnknownFamily> {
        let named = Self::ALL.iter().find(|family| family.name() == name.trim());
        named.copied().ok_or_else(|| UnknownFamily(name.to_owned()))
    }
}

/// A name that no family has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no family `{}`; use one of {}", .0, Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownFamily(String);
