//! The subject of most cases: one xml method, called on one value.

use crate::case::{Case, Subject, Variants};
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::law::{Law, LawCheck, Relation};
use crate::request::{Language, Portable, Request};
use crate::shrink::{self, Grammar};
use crate::sql::Literal;

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) family: Family,
    /// The statements that come first, each with its terminator.
    pub(crate) setup: String,
    pub(crate) xml_type: &'static str,
    pub(crate) document: String,
    pub(crate) receiver: Receiver,
    pub(crate) method: Method,
    pub(crate) prolog: &'static str,
    pub(crate) body: String,
    /// Whether XQuery 1.0 settles the answer, leaving nothing to the processor.
    pub(crate) settled: bool,
    pub(crate) claim: Claim,
}

/// Where the xml value is held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Receiver {
    Cast,
    Variable,
    Column,
}

impl Receiver {
    pub(crate) fn any(draw: &mut Draw) -> Self {
        choose! { draw; 16 => Self::Cast, 3 => Self::Variable, 1 => Self::Column }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// No method: the value itself is selected.
    None,
    Query,
    /// With the SQL type.
    Value(&'static str),
    Exist,
    /// With the select list, in which the rows are `n`.
    Nodes(&'static str),
}

/// What the generator knows of the body, and so which laws bear on it.
#[derive(Clone)]
pub(crate) enum Claim {
    Nothing,
    /// There is none, and the value is typed.
    Stored,
    /// It gives any items.
    Items,
    /// It builds XML.
    Markup,
    /// It gives at most one item, which is of the type if one is named.
    Single(Option<&'static str>),
    /// It casts to `target`, from `source` if that is named.
    Cast {
        source: Option<&'static str>,
        target: &'static str,
    },
    /// It is `path`, perhaps with `condition` as one more predicate, and perhaps inside a function call.
    Path {
        path: String,
        condition: Option<String>,
    },
}

impl Call {
    /// `query()` on untyped xml.
    pub(crate) fn new(family: Family, document: String, body: String) -> Self {
        Self {
            family,
            setup: String::new(),
            xml_type: "xml",
            document,
            receiver: Receiver::Cast,
            method: Method::Query,
            prolog: "",
            body,
            settled: false,
            claim: Claim::Nothing,
        }
    }

    /// A literal that holds the prolog and this body.
    fn query(&self, body: &str) -> String {
        Literal(&[self.prolog, body].concat()).to_string()
    }

    /// A script in which the value is `@x`.
    fn script(&self, statements: std::fmt::Arguments) -> Request {
        Request::new(format!("{}declare @x {} = {}; {statements}", self.setup, self.xml_type, Literal(&self.document)))
    }

    fn sql(&self) -> String {
        let (setup, ty, document, query) =
            (&self.setup, self.xml_type, Literal(&self.document), self.query(&self.body));
        let select = |xml: &str, from: &str| match self.method {
            Method::None => format!("select {xml}{from}"),
            Method::Query => format!("select {xml}.query({query}){from}"),
            Method::Value(target) => format!("select {xml}.value({query}, '{target}'){from}"),
            Method::Exist => format!("select {xml}.exist({query}){from}"),
            Method::Nodes(list) if from.is_empty() => format!("select {list} from {xml}.nodes({query}) t(n)"),
            Method::Nodes(list) => format!("select {list}{from} cross apply {xml}.nodes({query}) t(n)"),
        };
        match self.receiver {
            Receiver::Cast if !matches!(self.method, Method::Nodes(_)) => {
                [setup, &*select(&format!("cast({document} as {ty})"), "")].concat()
            }
            Receiver::Cast | Receiver::Variable => self.script(format_args!("{}", select("@x", ""))).sql,
            Receiver::Column => {
                format!("{setup}declare @t table (x {ty}); insert @t values ({document}); {}", select("x", " from @t"))
            }
        }
    }

    fn portable(&self) -> Option<Portable> {
        // SQL Server drops text that is only white space, and other parsers keep it.
        let is_blank = |after: &str| after.starts_with(' ') && after.trim_start().starts_with('<');
        let is_document = || shrink::is_one_element(&self.document) && !self.document.split('>').any(is_blank);
        let is_standard = || self.setup.is_empty() && !self.body.contains("xdt:");
        if !self.settled || !is_standard() || !(self.document.is_empty() || is_document()) {
            return None;
        }
        let query = match self.method {
            Method::Query => [self.prolog, &self.body].concat(),
            Method::Exist => format!("{}if (count(({})) = 0) then 0 else 1", self.prolog, self.body),
            Method::None | Method::Value(_) | Method::Nodes(_) => return None,
        };
        let xml = if self.document.is_empty() { "<a/>" } else { &self.document };
        Some(Portable { language: Language::XQuery, xml: xml.to_owned(), query })
    }

    /// The same call with another body, and with what is still known of it.
    fn with_body(&self, body: String) -> Self {
        let claim = match self.claim {
            Claim::Single(_) => Claim::Single(None),
            Claim::Cast { target, .. } => Claim::Cast { source: None, target },
            Claim::Path { .. } => Claim::Items,
            ref claim => claim.clone(),
        };
        // An empty document has a portable form only because the body ignores it.
        let has_dot = || body.split(|c: char| c != '.' && !c.is_alphanumeric()).any(|token| token == ".");
        let settled = self.settled && !(self.document.is_empty() && has_dot());
        Self { body, claim, settled, ..self.clone() }
    }

    /// Variants that keep the partition law. The brackets keep it true whatever the two pieces have become.
    fn smaller_partitions(&self) -> Vec<Self> {
        let Claim::Path { path, condition: Some(condition) } = &self.claim else { return Vec::new() };
        let bare_path = path.strip_prefix("( ").and_then(|path| path.strip_suffix(" )")).unwrap_or(path);
        let bare = condition.strip_prefix("true() and (").and_then(|rest| rest.strip_suffix(')')).unwrap_or(condition);
        let paths = shrink::variants(bare_path, Grammar::XQuery).map(|path| (format!("( {path} )"), condition.clone()));
        let conditions = shrink::variants(bare, Grammar::XQuery).map(|c| (path.clone(), format!("true() and ({c})")));
        let variant = |(path, condition): (String, String)| Self {
            body: format!("{path}[{condition}]"),
            claim: Claim::Path { path, condition: Some(condition) },
            ..self.clone()
        };
        paths.chain(conditions).map(variant).collect()
    }

    fn exist_agrees(&self, body: &str) -> LawCheck {
        let (exist, query) = (self.query(body), self.query(&format!("if (empty(({body}))) then 0 else 1")));
        let script = self.script(format_args!("select @x.exist({exist}), @x.query({query})"));
        LawCheck::new(Law::ExistAgrees, script, Relation::SameCells)
    }

    fn partition(&self, path: &str, condition: &str) -> LawCheck {
        let rows =
            |path: &str| format!("select n.query('local-name(.), string(.)') from @x.nodes({}) t(n)", self.query(path));
        // A node may have one position for each of several context nodes, but only one in the whole path.
        let path = &if condition.contains("position()") { format!("({path})") } else { path.to_owned() };
        let (kept, dropped) = (rows(&format!("{path}[{condition}]")), rows(&format!("{path}[not({condition})]")));
        let requests =
            vec![self.script(format_args!("{kept}; {dropped}")), self.script(format_args!("{}", rows(path)))];
        LawCheck { law: Law::Partition, requests, relation: Relation::SameRows }
    }

    fn has_type(&self, body: &str, ty: &str) -> LawCheck {
        let test = self.query(&format!("({body}) instance of {ty}?"));
        LawCheck::new(Law::StaticType, self.script(format_args!("select @x.query({test})")), Relation::True)
    }

    /// What `value()` accepts as single is single.
    fn is_single(&self) -> LawCheck {
        let (value, test) = (self.query(&self.body), self.query(&format!("count(({})) < 2", self.body)));
        let script = self.script(format_args!("select @x.value({value}, 'nvarchar(max)'), @x.query({test})"));
        LawCheck::new(Law::StaticType, script, Relation::True)
    }

    /// At 15 digits the greatest doubles are written as a number that is too great.
    fn may_round_out_of_range(&self) -> bool {
        [&self.body, &self.document].iter().any(|text| text.contains("e308"))
    }

    /// White space that is written as a reference keeps a default away, and may then collapse to
    /// nothing. The stored element is empty, so it takes the default when it is read again.
    fn may_empty_a_defaulted_element(&self) -> bool {
        let is_blank = |text: &str| {
            let mut rest = text.split(['&', ';']).map(str::trim_ascii).filter(|piece| !piece.is_empty()).peekable();
            rest.peek().is_some() && rest.all(|piece| matches!(piece, "#9" | "#10" | "#13" | "#32" | "#x20"))
        };
        self.setup.contains(" default=") && self.document.split(['<', '>']).any(is_blank)
    }

    fn revalidates(&self) -> Option<LawCheck> {
        let again = format_args!("select cast(cast(@x as nvarchar(max)) as {})", self.xml_type);
        let requests = vec![self.script(format_args!("select @x")), self.script(again)];
        let check = LawCheck { law: Law::CanonicalForm, requests, relation: Relation::Survives };
        // The canonical form of one member of a union may be a spelling of an earlier one.
        let is_ambiguous = self.setup.contains("union") || self.may_empty_a_defaulted_element();
        (!self.may_round_out_of_range() && !is_ambiguous).then_some(check)
    }

    fn canonical_form(&self, target: &str) -> Option<LawCheck> {
        if self.may_round_out_of_range() {
            return None;
        }
        let text = format!("string({target}(({})))", self.body);
        let (once, twice) = (self.query(&text), self.query(&format!("string({target}({text}))")));
        let script = self.script(format_args!("select @x.query({once}), @x.query({twice})"));
        Some(LawCheck::new(Law::CanonicalForm, script, Relation::SameCells))
    }

    fn round_trip(&self) -> LawCheck {
        let query = self.query(&self.body);
        let requests = vec![
            self.script(format_args!("select @x.query({query})")),
            self.script(format_args!("select cast(cast(@x.query({query}) as nvarchar(max)) as xml)")),
        ];
        LawCheck { law: Law::RoundTrip, requests, relation: Relation::Survives }
    }
}

impl Subject for Call {
    fn family(&self) -> Family {
        self.family
    }

    fn request(&self) -> Request {
        Request { sql: self.sql(), portable: self.portable() }
    }

    fn smaller<'a>(&'a self, script: &'a str) -> Variants<'a> {
        let frames = [
            Self { receiver: Receiver::Cast, ..self.clone() },
            Self { setup: String::new(), xml_type: "xml", ..self.with_body(self.body.clone()) },
            Self { prolog: "", ..self.clone() },
            Self { method: Method::Query, ..self.clone() },
        ];
        let bodies = shrink::variants(&self.body, Grammar::XQuery).map(|body| self.with_body(body));
        let documents = shrink::variants(&self.document, Grammar::Xml).map(|document| Self {
            settled: self.settled && !document.is_empty(),
            document,
            ..self.clone()
        });
        let partitions = std::iter::once_with(|| self.smaller_partitions()).flatten();
        let calls = frames.into_iter().chain(bodies).chain(documents).chain(partitions).map(Case::new);
        let scripts = std::iter::once_with(|| shrink::variants(script, Grammar::Sql)).flatten();
        Box::new(calls.chain(scripts.map(|sql| Case::plain(self.family, sql))))
    }

    fn laws(&self) -> Vec<LawCheck> {
        match &self.claim {
            Claim::Nothing => Vec::new(),
            Claim::Stored => Vec::from_iter(self.revalidates()),
            Claim::Items => vec![self.exist_agrees(&self.body)],
            Claim::Markup => vec![self.round_trip()],
            Claim::Single(Some(ty)) => vec![self.has_type(&self.body, ty)],
            Claim::Single(None) => vec![self.is_single()],
            Claim::Cast { target, .. } => {
                let typed = self.has_type(&format!("{target}(({}))", self.body), target);
                self.canonical_form(target).into_iter().chain([typed]).collect()
            }
            Claim::Path { path, condition: Some(condition) } => vec![self.partition(path, condition)],
            Claim::Path { path, condition: None } => vec![self.exist_agrees(path)],
        }
    }

    fn cast_pair(&self) -> Option<(&'static str, &'static str)> {
        let Claim::Cast { source, target } = self.claim else { return None };
        Some((source?, target))
    }

    fn selection(&self) -> Option<Request> {
        let Claim::Path { path, condition } = &self.claim else { return None };
        let path = condition.as_ref().map_or_else(|| path.clone(), |condition| format!("{path}[{condition}]"));
        Some(self.script(format_args!("select @x.exist({})", self.query(&path))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blank_content_beside_a_default_is_exempt_from_revalidation() {
        let is_checked = |setup: &str, document: &str| {
            let call = Call::new(Family::Typed, document.to_owned(), String::new());
            Call { setup: setup.to_owned(), ..call }.revalidates().is_some()
        };
        assert!(!is_checked(r#"<element default="1"/>"#, "<a>&#10; </a>"));
        assert!(is_checked(r#"<element default="1"/>"#, "<a>&#10;2</a><a> </a><a/>"));
        assert!(is_checked("<element/>", "<a>&#10; </a>"));
    }
}
