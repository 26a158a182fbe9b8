use std::fmt;
use std::str::FromStr;

use super::{Rule, RuleSet, UnknownName};

/// A setting of the catalogue's switches. The default is [`Dialect::server`].
///
/// As text it is `server`, `documented`, `w3c` or `without=ID,…`.
///
/// ```
/// # use xqdiff_reference::{Dialect, run};
/// let keeps_space = Dialect::server().toggled("parse.space.dropped".parse()?);
/// assert_eq!(keeps_space.to_string(), "without=parse.space.dropped");
/// let run = run("select cast('<a> </a>' as xml)", &keeps_space);
/// assert_eq!(run.outcome.rows()[0][0].as_deref(), Some("<a>&#x20;</a>"));
/// # Ok::<(), xqdiff_reference::UnknownName>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    off: RuleSet,
}

impl Dialect {
    /// SQL Server 2025 as far as it is known: every switch is on.
    pub fn server() -> Self {
        Self::default()
    }

    /// Microsoft's pages to the letter, where the server is known to differ from them.
    pub fn documented() -> Self {
        Self { off: Rule::all().filter(|rule| rule.documented_behaviour().is_some()).collect() }
    }

    /// XQuery 1.0 and XPath 1.0, on the same subset of the languages.
    pub fn w3c() -> Self {
        Self { off: Rule::all().filter(|rule| rule.w3c_behaviour().is_some()).collect() }
    }

    /// This dialect with one switch the other way. A rule without a switch changes nothing.
    #[must_use]
    pub fn toggled(&self, rule: Rule) -> Self {
        let others = self.off.iter().filter(|&off| off != rule);
        let turned_off = (rule.has_switch() && self.applies(rule)).then_some(rule);
        Self { off: others.chain(turned_off).collect() }
    }

    /// Whether the rule is in force.
    #[inline]
    pub fn applies(&self, rule: Rule) -> bool {
        !self.off.contains(rule)
    }

    fn named() -> [(&'static str, Self); 3] {
        [("server", Self::server()), ("documented", Self::documented()), ("w3c", Self::w3c())]
    }
}

impl FromStr for Dialect {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let Some(ids) = text.strip_prefix("without=") else {
            let named = Self::named().into_iter().find(|(name, _)| *name == text);
            return named.map(|(_, dialect)| dialect).ok_or_else(|| UnknownName::Dialect(text.to_owned()));
        };
        let switch = |id: &str| match id.trim().parse::<Rule>()? {
            rule if rule.has_switch() => Ok(rule),
            _ => Err(UnknownName::Switch(id.to_owned())),
        };
        Ok(Self { off: ids.split(',').map(switch).collect::<Result<_, _>>()? })
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::named().iter().find(|(_, dialect)| dialect == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "without={}", self.off.iter().map(Rule::id).collect::<Vec<_>>().join(",")),
        }
    }
}
