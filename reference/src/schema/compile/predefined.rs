//! The schemas that the server holds itself, and that a collection need only import.

use std::fmt::Write;

use super::node::Node;
use crate::context::Context;
use crate::fault::Result;
use crate::rules::{Dialect, Rule};
use crate::xml::{self, Document, SQL_TYPES_NAMESPACE, Source, Whitespace, XML_NAMESPACE, XS_NAMESPACE};

const XML_ATTRIBUTES: &str = r#"
    <attribute name="lang" type="language"/>
    <attribute name="base" type="anyURI"/>
    <attribute name="space"><simpleType><restriction base="NCName">
        <enumeration value="default"/><enumeration value="preserve"/>
    </restriction></simpleType></attribute>
    <attributeGroup name="specialAttrs">
        <attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/>
    </attributeGroup>"#;

/// Names of SQL types, the type that they restrict, and the facets that give the SQL type's range.
const SQL_TYPES: &[(&str, &str, &str)] = &[
    ("char nchar varchar nvarchar text ntext", "string", ""),
    ("binary varbinary image", "base64Binary", ""),
    ("timestamp", "base64Binary", "maxLength=8"),
    ("timestampNumeric bigint", "long", ""),
    ("decimal numeric", "decimal", ""),
    ("int", "int", ""),
    ("smallint", "short", ""),
    ("tinyint", "unsignedByte", ""),
    ("bit", "boolean", ""),
    ("float", "double", ""),
    ("real", "float", ""),
    ("datetime", "dateTime", "minInclusive=1753-01-01T00:00:00 maxInclusive=9999-12-31T23:59:59.997"),
    ("smalldatetime", "dateTime", "minInclusive=1900-01-01T00:00:00 maxInclusive=2079-06-06T23:59:00"),
    ("money", "decimal", "fractionDigits=4 minInclusive=-922337203685477.5808 maxInclusive=922337203685477.5807"),
    ("smallmoney", "decimal", "fractionDigits=4 minInclusive=-214748.3648 maxInclusive=214748.3647"),
    (
        "uniqueidentifier",
        "string",
        r"pattern=[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){4}[0-9a-fA-F]{8} pattern=\{[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){4}[0-9a-fA-F]{8}\}",
    ),
];

/// The predefined schemas that some schema below `root` imports, and that none supplies itself.
pub(super) fn imported_by(root: Node, cx: &Context) -> Result<Vec<Document>> {
    let is_wanted = |namespace| {
        let mut imports = root.children().flat_map(Node::children).filter(|child| child.tag() == "import");
        imports.any(|import| import.get("namespace") == Some(namespace))
            && root.children().all(|schema| schema.target_namespace() != namespace)
    };
    let wanted = [XML_NAMESPACE, SQL_TYPES_NAMESPACE].into_iter().filter(|namespace| is_wanted(namespace));
    wanted
        .map(|namespace| {
            cx.note(Rule::PREDEFINED_SCHEMAS);
            let body = if namespace == XML_NAMESPACE { XML_ATTRIBUTES.to_owned() } else { sql_types() };
            let text = format!(r#"<schema xmlns="{XS_NAMESPACE}" targetNamespace="{namespace}">{body}</schema>"#);
            // A context of its own keeps this text out of the script's trace.
            xml::parse(Source::Unicode(&text), Whitespace::Strip, &Context::new(&Dialect::server()))
        })
        .collect()
}

fn sql_types() -> String {
    let mut text = String::new();
    for (names, base, facets) in SQL_TYPES {
        for name in names.split(' ') {
            let _ = write!(text, r#"<simpleType name="{name}"><restriction base="{base}">"#);
            for (facet, value) in facets.split(' ').filter_map(|facet| facet.split_once('=')) {
                let _ = write!(text, r#"<{facet} value="{value}"/>"#);
            }
            text.push_str("</restriction></simpleType>");
        }
    }
    text
}
