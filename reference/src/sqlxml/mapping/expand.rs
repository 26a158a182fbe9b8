//! Applies the annotations, giving a declaration for each place that a node can have in the view.

use ecow::EcoString;

use super::markup::{Element, Namespace};
use super::{Declaration, DeclarationId, Field, Filter, Join, Kind, Language, Mapping, NodeType, Outline};
use super::{TableName, names, relationship};
use crate::context::Context;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::sqlxml::error::{Error, Result};
use crate::xml::chars::is_ncname;

/// The annotations that both languages have. Microsoft's pages spell the prefix in two ways.
const COMMON_ANNOTATIONS: &[&str] = &[
    "relation",
    "field",
    "key-fields",
    "is-constant",
    "prefix",
    "id-prefix",
    "datatype",
    "limit-field",
    "limit-value",
];

/// The SQL types that cannot hold an ID.
const NOT_FOR_IDS: &[&str] = &["text", "ntext", "image", "binary", "varbinary", "timestamp"];

/// The work charged for a declaration, which bounds the memory that shared types can multiply into.
const STEPS_PER_DECLARATION: usize = 50;

pub(super) fn expand<'a, L: Language<'a>>(
    schema: &'a Element,
    language: L,
    cx: &'a Context,
) -> Result<Vec<Declaration>> {
    check_modelled::<L>(schema, true)?;
    let mut expander =
        Expander { schema, language: &language, declarations: Vec::with_capacity(8), open: Vec::new(), cx };
    expander.declarations.push(Declaration::default());
    for element in language.global_elements() {
        expander.global(element)?;
    }
    expander.declarations[Mapping::ROOT].end = expander.declarations.len();
    Ok(expander.declarations)
}

/// No annotation is passed over: one that is not modelled, or not read where it stands, is named.
fn check_modelled<'a, L: Language<'a>>(element: &Element, takes_relationships: bool) -> Result<()> {
    let is_site = L::SITES.contains(&element.name.as_str());
    let is_annotation = element.namespace.is_annotation();
    if is_annotation && !(takes_relationships && element.namespace == L::ANNOTATIONS && element.name == "relationship")
    {
        return Err(element.unsupported(format_args!("<sql:{}> in this place", element.name)));
    }
    for attribute in &element.attributes {
        let name = attribute.name.as_str();
        let problem = match attribute.namespace {
            Namespace::None if is_annotation && name != "name" && !L::RELATIONSHIP.contains(&name) => "",
            namespace if !namespace.is_annotation() => continue,
            namespace if namespace != L::ANNOTATIONS => " in the namespace of the other schema language",
            _ if !COMMON_ANNOTATIONS.contains(&name) && !L::MODELLED.contains(&name) => "",
            _ if !is_site => " in this place",
            _ => continue,
        };
        return Err(element.unsupported(format_args!("sql:{name}{problem}")));
    }
    let takes_relationships = match (L::ANNOTATIONS, element.name.as_str()) {
        (Namespace::XsdAnnotations, "annotation" | "appinfo") => takes_relationships,
        (_, name) => is_site || name == "schema",
    };
    element.children.iter().try_for_each(|child| recurse(|| check_modelled::<L>(child, takes_relationships)))
}

struct Expander<'a, 'l, L> {
    schema: &'a Element,
    language: &'l L,
    declarations: Vec<Declaration>,
    /// The schema elements that are being expanded, from the outermost.
    open: Vec<&'a Element>,
    cx: &'a Context,
}

impl<'a, L: Language<'a>> Expander<'a, '_, L> {
    fn global(&mut self, element: &'a Element) -> Result<()> {
        let id = self.declarations.len();
        let Err(flaw) = self.member(element, Mapping::ROOT, None) else { return Ok(()) };
        self.cx.spend(STEPS_PER_DECLARATION)?;
        self.open.clear();
        self.declarations.truncate(id);
        self.declarations.push(Declaration {
            kind: Kind::Element,
            name: element.required("name")?.into(),
            qualified: true,
            end: id + 1,
            flaw: Some(Box::new(flaw)),
            ..Declaration::default()
        });
        Ok(())
    }

    /// Declares a node and all that is in it. `table` is that of the row which its parent has.
    fn member(&mut self, member: &'a Element, parent: DeclarationId, table: Option<&TableName>) -> Result<()> {
        self.cx.spend(STEPS_PER_DECLARATION)?;
        if self.open.iter().any(|&open| std::ptr::eq(open, member)) {
            return Err(member.unsupported("a recursive mapping"));
        }
        let mut outline = self.language.outline(member)?;
        if self.flag(&outline, L::MAPPED)? == Some(false) {
            self.cx.note(Rule::MAP_EXCLUDED);
            return Ok(());
        }
        let declaration = self.declaration(&outline, parent, table)?;
        let own_table = declaration.joins.last().map(|join| join.table.clone());
        let id = self.declarations.len();
        self.declarations.push(declaration);

        self.open.push(member);
        Limit::XSD_NESTING.check(self.open.len())?;
        outline.members.sort_by_key(|member| member.name != "attribute");
        for member in outline.members {
            recurse(|| self.member(member, id, own_table.as_ref().or(table)))?;
        }
        self.open.pop();
        self.declarations[id].end = self.declarations.len();
        Ok(())
    }

    fn declaration(
        &self,
        outline: &Outline<'a>,
        parent: DeclarationId,
        table: Option<&TableName>,
    ) -> Result<Declaration> {
        let &Outline { kind, name, qualified, .. } = outline;
        let site = outline.sites[0];
        if !is_ncname(name) {
            return Err(site.malformed(format_args!("`{name}` is not an XML name")));
        }
        if kind == Kind::Attribute {
            let siblings = &self.declarations[parent + 1..];
            self.cx.spend(siblings.len())?;
            if !outline.members.is_empty() || outline.ty.is_none() {
                return Err(site.malformed(format_args!("the attribute `{name}` has a complex type")));
            } else if siblings.iter().any(|sibling| sibling.name == name && sibling.qualified == qualified) {
                return Err(site.malformed(format_args!("the attribute `{name}` is declared twice")));
            }
        }
        if qualified {
            self.cx.note(Rule::MAP_NAMESPACE);
        }
        let hidden = self.flag(outline, "hide")? == Some(true) || self.declarations[parent].hidden;
        let bare = Declaration { kind, name: name.into(), qualified, parent, hidden, ..Declaration::default() };
        if self.flag(outline, "is-constant")? == Some(true) {
            self.check_constant(outline)?;
            return Ok(Declaration { constant: true, ..bare });
        }
        let keys = self.names(outline, "key-fields", Rule::MAP_KEYS, names::columns)?.unwrap_or_default();
        let joins = self.joins(outline, table)?;
        Ok(Declaration { field: self.field(outline, table)?, joins, keys, filter: self.filter(outline)?, ..bare })
    }

    fn check_constant(&self, outline: &Outline<'a>) -> Result<()> {
        self.cx.note(Rule::MAP_CONSTANT);
        let site = outline.sites[0];
        if outline.kind == Kind::Attribute || outline.members.iter().any(|member| member.name == "attribute") {
            return Err(site.refusal(Rule::MAP_CONSTANT, "only an element without attributes can be constant"));
        }
        let annotations = outline.sites.iter().flat_map(|site| &site.attributes);
        let mut names = annotations.filter(|it| it.namespace == L::ANNOTATIONS).map(|it| it.name.as_str());
        let inline = outline.sites.iter().any(|site| L::relationships(site).next().is_some()).then_some("relationship");
        match names.find(|name| !["is-constant", "hide", L::MAPPED].contains(name)).or(inline) {
            Some(name) => Err(site.unsupported(format_args!("sql:{name} on a constant element"))),
            None => Ok(()),
        }
    }

    fn joins(&self, outline: &Outline<'a>, parent: Option<&TableName>) -> Result<Vec<Join>> {
        let (site, name) = (outline.sites[0], outline.name);
        let relation = self.names(outline, "relation", Rule::MAP_RELATION, TableName::parse)?;
        let joins = relationship::joins::<L>(self.schema, outline, parent, self.cx)?;
        let whole = |table| vec![Join { table, keys: Vec::new() }];
        match (relation, joins.last().map(|join| &join.table).or(parent)) {
            (Some(relation), Some(reached)) if !relation.matches(reached) => {
                let problem = format_args!("no relationship leads from {reached} to {relation}, the table of `{name}`");
                Err(site.refusal(Rule::MAP_NEEDS_JOIN, problem))
            }
            (_, Some(_)) => Ok(joins),
            (Some(relation), None) => Ok(whole(relation)),
            (None, None) => {
                self.cx.note(Rule::MAP_BY_NAME);
                let is_complex = outline.ty.is_none() || !outline.members.is_empty();
                let table = TableName::parse(name).filter(|_| is_complex);
                table.map(whole).ok_or_else(|| site.malformed(format_args!("`{name}` is in no table")))
            }
        }
    }

    fn field(&self, outline: &Outline<'a>, parent: Option<&TableName>) -> Result<Option<Field>> {
        let site = outline.sites[0];
        let column = self.names(outline, "field", Rule::MAP_FIELD, names::column)?;
        // Mixed content, and an outermost element with no content declared, is a row and no more.
        let has_children = outline.members.iter().any(|member| member.name == "element");
        let is_row = has_children || (parent.is_none() && outline.members.is_empty());
        let prefix = self.annotation(outline, "prefix").or(self.annotation(outline, "id-prefix"));
        if prefix.is_some() {
            self.cx.note(Rule::MAP_PREFIX);
            if outline.sites.iter().any(|site| site.plain("fixed").is_some()) {
                return Err(site.refusal(Rule::MAP_PREFIX, "a prefix cannot go with `fixed`"));
            } else if !outline.ty.is_some_and(NodeType::is_id) {
                return Err(site.unsupported("sql:prefix on a node that is not of an ID, IDREF or NMTOKEN type"));
            }
        }
        let (ty, column) = match (outline.ty, column) {
            (_, Some(_)) if has_children => return Err(site.unsupported("sql:field on an element with child elements")),
            (None, Some(_)) => return Err(site.refusal(Rule::MAP_FIELD, "an empty element cannot map to a column")),
            (Some(ty), Some(column)) => (ty, column),
            (Some(ty), None) if !is_row => {
                self.cx.note(Rule::MAP_BY_NAME);
                (ty, outline.name.into())
            }
            _ => return Ok(None),
        };
        if let Some(datatype) = self.annotation(outline, "datatype").filter(|_| ty.is_id()) {
            let name = datatype.split('(').next().unwrap_or_default().trim_ascii();
            if NOT_FOR_IDS.iter().any(|unfit| unfit.eq_ignore_ascii_case(name)) {
                return Err(site.refusal(Rule::MAP_ID_COLUMNS, format_args!("an ID cannot map to {name}")));
            }
        }
        Ok(Some(Field { column, ty, prefix: prefix.unwrap_or_default().into() }))
    }

    fn filter(&self, outline: &Outline<'a>) -> Result<Option<Filter>> {
        let value = self.annotation(outline, "limit-value").map(EcoString::from);
        match self.names(outline, "limit-field", Rule::MAP_LIMIT, names::column)? {
            None if value.is_some() => Err(outline.sites[0].malformed("sql:limit-value needs sql:limit-field")),
            column => Ok(column.map(|column| Filter { column, value })),
        }
    }

    fn annotation(&self, outline: &Outline<'a>, name: &str) -> Option<&'a str> {
        outline.sites.iter().find_map(|site| site.attribute(L::ANNOTATIONS, name))
    }

    fn flag(&self, outline: &Outline<'a>, name: &str) -> Result<Option<bool>> {
        match self.annotation(outline, name).map(str::trim_ascii) {
            None => Ok(None),
            Some("1" | "true") => Ok(Some(true)),
            Some("0" | "false") => Ok(Some(false)),
            Some(value) => Err(bad_value(outline, name, value, "0, 1, false or true")),
        }
    }

    /// An annotation that holds SQL names.
    fn names<T>(
        &self,
        outline: &Outline<'a>,
        name: &str,
        rule: Rule,
        parse: fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.annotation(outline, name) else { return Ok(None) };
        self.cx.note(rule);
        self.cx.spend(value.len())?;
        parse(value).map(Some).ok_or_else(|| bad_value(outline, name, value, "a SQL name"))
    }
}

fn bad_value(outline: &Outline, annotation: &str, value: &str, wanted: &str) -> Error {
    outline.sites[0].malformed(format_args!("sql:{annotation} is `{value}`, but must be {wanted}"))
}
