//! A model as text: the script that fills its tables, and its mapping in XSD or XDR.

use super::model::{LINK_TABLE, Link, Model, NEXT_KEY, Node, OWN_KEY, PARENT_KEY, Table};

pub(super) const NAMESPACE: &str = "urn:n";

/// The parent table, its key, the child table and its key.
type Relationship = [&'static str; 4];

impl Model {
    /// Creates and fills the tables, with only the columns that the mapping uses.
    pub(super) fn data(&self) -> String {
        let mut used = Vec::with_capacity(16);
        for node in &self.nodes {
            let table = self.tables[node.table].name;
            used.extend(node.field.map(|field| (table, field.column)));
            used.extend(node.limit.map(|(column, _)| (table, column)));
            used.extend(node.rows.filter(|rows| rows.keyed).map(|_| (table, OWN_KEY)));
            for [parent, parent_keys, child, child_keys] in self.relationships(node) {
                used.extend(parent_keys.split(' ').map(|column| (parent, column)));
                used.extend(child_keys.split(' ').map(|column| (child, column)));
            }
        }
        let mut sql = String::with_capacity(1024);
        for (index, table) in self.tables.iter().enumerate() {
            let is_used = |column: &str| used.contains(&(table.name, column));
            if table.columns.iter().any(|column| is_used(column.name)) {
                table.write(is_used, &mut sql);
            } else if self.nodes.iter().any(|node| node.table == index) {
                table.write(|column| column == OWN_KEY, &mut sql);
            }
        }
        sql
    }

    /// The content of the schema element or, with a target namespace, the whole document.
    pub(super) fn schema(&self) -> String {
        let mut xml = String::with_capacity(768);
        if self.xdr {
            (0..self.nodes.len()).filter(|&id| !self.nodes[id].attribute).for_each(|id| self.xdr_type(id, &mut xml));
            return xml;
        }
        if self.namespaced {
            xml += r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:sql="urn:schemas-microsoft-com:mapping-schema""#;
            attribute("targetNamespace", NAMESPACE, &mut xml);
            xml.push('>');
        }
        self.appinfo(self.nodes.iter().filter(|node| node.rows.is_some_and(|rows| rows.named)), &mut xml);
        self.xsd_declaration(0, &mut xml);
        if self.namespaced {
            xml += "</schema>";
        }
        xml
    }

    fn relationships(&self, node: &Node) -> impl Iterator<Item = Relationship> + use<> {
        let (parent, child) = (self.tables[node.table.saturating_sub(1)].name, self.tables[node.table].name);
        let both = match node.rows.map(|rows| rows.link) {
            None | Some(Link::Whole) => [None, None],
            Some(Link::Simple) => [Some([parent, OWN_KEY, child, PARENT_KEY]), None],
            Some(Link::Composite) => [Some([parent, "k j", child, "p j"]), None],
            Some(Link::Chain) => {
                [Some([parent, OWN_KEY, LINK_TABLE, PARENT_KEY]), Some([LINK_TABLE, NEXT_KEY, child, OWN_KEY])]
            }
        };
        both.into_iter().flatten()
    }

    /// A relationship is named after its child table.
    fn write_relationships(&self, node: &Node, xml: &mut String) {
        let Some(rows) = node.rows else { return };
        let names = match self.xdr {
            true => ["key-relation", "key", "foreign-relation", "foreign-key"],
            false => ["parent", "parent-key", "child", "child-key"],
        };
        for relationship in self.relationships(node) {
            *xml += "<sql:relationship";
            if rows.named {
                attribute("name", relationship[2], xml);
            }
            let skipped = usize::from(!self.xdr && !rows.explicit);
            names.iter().zip(relationship).skip(skipped).for_each(|(name, value)| attribute(name, value, xml));
            *xml += "/>";
        }
    }

    fn annotations(&self, node: &Node, xml: &mut String) {
        if let Some(rows) = node.rows {
            let table = self.tables[node.table].name;
            if rows.explicit || (rows.link == Link::Whole && node.name != table) {
                attribute("sql:relation", table, xml);
            }
            if rows.named && rows.link != Link::Whole {
                let names: Vec<_> = self.relationships(node).map(|relationship| relationship[2]).collect();
                attribute("sql:relationship", &names.join(" "), xml);
            }
            if rows.keyed {
                attribute("sql:key-fields", OWN_KEY, xml);
            }
        }
        if let Some(field) = node.field {
            let prefix = if self.xdr { "sql:id-prefix" } else { "sql:prefix" };
            let column = if field.column == node.name { "" } else { field.column };
            let datatype = if field.declares_column_type { field.domain.sql } else { "" };
            for (name, value) in [("sql:field", column), (prefix, field.prefix), ("sql:datatype", datatype)] {
                attribute(name, value, xml);
            }
        }
        if let Some((column, value)) = node.limit {
            attribute("sql:limit-field", column, xml);
            attribute("sql:limit-value", value.unwrap_or_default(), xml);
        }
        attribute("sql:is-constant", if node.constant { "1" } else { "" }, xml);
        attribute("sql:hide", if node.hidden { "1" } else { "" }, xml);
        *xml += node.extra;
    }

    fn appinfo<'a>(&self, nodes: impl Iterator<Item = &'a Node>, xml: &mut String) {
        let mut related = nodes.filter(|node| self.relationships(node).next().is_some()).peekable();
        if related.peek().is_some() {
            *xml += "<annotation><appinfo>";
            related.for_each(|node| self.write_relationships(node, xml));
            *xml += "</appinfo></annotation>";
        }
    }

    fn xsd_declaration(&self, id: usize, xml: &mut String) {
        let node = &self.nodes[id];
        let tag = if node.attribute { "attribute" } else { "element" };
        let members = |attributes| self.members(id).filter(move |&member| self.nodes[member].attribute == attributes);
        let (has_attributes, has_children) = (members(true).next().is_some(), members(false).next().is_some());
        let type_name = node.field.map_or("", |field| field.type_name);
        xml.extend(["<", tag]);
        attribute("name", node.name, xml);
        attribute("type", if has_attributes { "" } else { type_name }, xml);
        self.annotations(node, xml);
        content(tag, xml, |xml| {
            self.appinfo(std::iter::once(node).filter(|node| node.rows.is_some_and(|rows| !rows.named)), xml);
            let declare =
                |attributes, xml: &mut String| members(attributes).for_each(|it| self.xsd_declaration(it, xml));
            if node.field.is_some() && has_attributes {
                *xml += "<complexType><simpleContent><extension";
                attribute("base", if type_name.is_empty() { "anySimpleType" } else { type_name }, xml);
                content("extension", xml, |xml| declare(true, xml));
                *xml += "</simpleContent></complexType>";
            } else if node.field.is_none() && !node.attribute {
                *xml += "<complexType";
                content("complexType", xml, |xml| {
                    if has_children {
                        *xml += "<sequence";
                        content("sequence", xml, |xml| declare(false, xml));
                    }
                    declare(true, xml);
                });
            }
        });
    }

    fn xdr_type(&self, id: usize, xml: &mut String) {
        let node = &self.nodes[id];
        let is_empty = self.members(id).next().is_none();
        *xml += "<ElementType";
        attribute("name", node.name, xml);
        match node.field {
            Some(field) if !field.type_name.is_empty() => attribute("dt:type", field.type_name, xml),
            Some(_) if !is_empty => attribute("content", "textOnly", xml),
            None if is_empty => attribute("content", "empty", xml),
            _ => {}
        }
        if id == 0 {
            self.annotations(node, xml);
        }
        content("ElementType", xml, |xml| {
            for member in self.members(id).map(|member| &self.nodes[member]) {
                if member.attribute {
                    *xml += "<AttributeType";
                    attribute("name", member.name, xml);
                    attribute("dt:type", member.field.map_or("", |field| field.type_name), xml);
                    *xml += "/>";
                }
                let tag = if member.attribute { "attribute" } else { "element" };
                xml.extend(["<", tag]);
                attribute("type", member.name, xml);
                self.annotations(member, xml);
                content(tag, xml, |xml| self.write_relationships(member, xml));
            }
        });
    }
}

impl Table {
    fn write(&self, is_used: impl Fn(&str) -> bool, sql: &mut String) {
        let columns: Vec<_> = self.columns.iter().filter(|column| is_used(column.name)).collect();
        let opener = |place| if place == 0 { "(" } else { "," };
        sql.extend(["create table ", self.name]);
        for (place, column) in columns.iter().enumerate() {
            sql.extend([opener(place), column.name, " ", column.domain.sql]);
        }
        sql.push(')');
        for row in 0..self.row_count() {
            sql.extend(if row == 0 { [" insert ", self.name, " values"] } else { [",", "", ""] });
            for (place, column) in columns.iter().enumerate() {
                sql.extend([opener(place), column.values[row]]);
            }
            sql.push(')');
        }
        sql.push('\n');
    }
}

/// Writes an attribute, unless its value is empty.
fn attribute(name: &str, value: &str, xml: &mut String) {
    if !value.is_empty() {
        xml.extend([" ", name, "=\"", value, "\""]);
    }
}

/// Ends a start tag, and writes the rest of the element.
fn content(tag: &str, xml: &mut String, write: impl FnOnce(&mut String)) {
    xml.push('>');
    let start = xml.len();
    write(xml);
    if xml.len() == start {
        xml.insert(start - 1, '/');
    } else {
        xml.extend(["</", tag, ">"]);
    }
}
