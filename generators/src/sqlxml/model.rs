//! Tables and their mapping.

use super::domain::{DOMAINS, Domain, Group, KEY, Reach, TAG};
use crate::draw::{Draw, choose};

pub(super) const NULL: &str = "null";

/// The columns of relationships. A child's `p` equals its parent's `k`, and in a composite key the
/// two `j` are equal too. A chain passes through the table `L`, whose `n` is the child's `k`.
pub(super) const OWN_KEY: &str = "k";
pub(super) const PARENT_KEY: &str = "p";
pub(super) const SECOND_KEY: &str = "j";
pub(super) const NEXT_KEY: &str = "n";
pub(super) const LINK_TABLE: &str = "L";

/// The names of the tables, outermost first, and of their further columns.
const TABLES: [(&str, [&str; 3]); 3] = [("T", ["a", "b", "c"]), ("U", ["d", "e", "f"]), ("V", ["g", "h", "i"])];

#[derive(Clone)]
pub(super) struct Model {
    pub(super) xdr: bool,
    /// Whether the global element is in a target namespace.
    pub(super) namespaced: bool,
    /// A parent comes before its members. The first is the global element.
    pub(super) nodes: Vec<Node>,
    pub(super) tables: Vec<Table>,
}

#[derive(Clone)]
pub(super) struct Table {
    pub(super) name: &'static str,
    pub(super) columns: Vec<Column>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: &'static str,
    pub(super) domain: &'static Domain,
    pub(super) values: Vec<&'static str>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) name: &'static str,
    pub(super) parent: Option<usize>,
    pub(super) attribute: bool,
    /// The index of the table that has its row.
    pub(super) table: usize,
    pub(super) rows: Option<Rows>,
    pub(super) field: Option<Field>,
    /// A column of its table, and the value that this must have.
    pub(super) limit: Option<(&'static str, Option<&'static str>)>,
    pub(super) constant: bool,
    pub(super) hidden: bool,
    /// Further attributes of its declaration, as text. No query names a node that has some.
    pub(super) extra: &'static str,
}

/// How a node gets rows of its own.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) link: Link,
    pub(super) keyed: bool,
    /// Whether its relationships are declared by name, or else inline.
    pub(super) named: bool,
    /// Whether it names the tables that could be left out.
    pub(super) explicit: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Whole,
    Simple,
    Composite,
    Chain,
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) column: &'static str,
    pub(super) domain: &'static Domain,
    pub(super) group: Group,
    pub(super) type_name: &'static str,
    pub(super) prefix: &'static str,
    /// Whether it has `sql:datatype`.
    pub(super) declares_column_type: bool,
}

impl Field {
    pub(super) fn plain(column: &'static str, domain: &'static Domain) -> Self {
        Self { column, domain, group: Group::Untyped, type_name: "", prefix: "", declares_column_type: false }
    }

    /// What its value can go through without an error or a refusal.
    pub(super) fn reach(&self) -> Reach {
        match (self.group, self.domain.reach) {
            (Group::List, _) | (_, Reach::Presence) => Reach::Presence,
            (Group::Boolean | Group::Money, _) => Reach::Arithmetic,
            (Group::Date | Group::Time, _) | (Group::Text | Group::Id, Reach::Days) => Reach::Strings,
            _ if !self.prefix.is_empty() => Reach::Strings,
            (_, reach) => reach,
        }
    }
}

impl Model {
    /// A mapping of one to three tables, each nested in the one before.
    pub(super) fn draw(draw: &mut Draw, depth: usize) -> Self {
        let xdr = draw.uses("xdr") && draw.percent(35);
        let mut model =
            Self { xdr, namespaced: !xdr && draw.percent(3), nodes: Vec::with_capacity(12), tables: Vec::new() };
        let mut parent = None;
        let chained = draw.below(3 * depth);
        for table in 0..depth {
            let link = choose! { draw;
                1 if table == 0 => Link::Whole,
                1 if table > 0 && table == chained => Link::Chain,
                4 if table > 0 && table != chained => Link::Simple,
                1 if table > 0 && table != chained => Link::Composite,
            };
            let row_count = if draw.percent(3) { 0 } else { draw.within(2..=3 + usize::from(table > 0)) };
            let column_count = draw.within(1..=3 - usize::from(table > 0));
            let columns = (0..column_count).map(|_| any_domain(draw)).collect::<Vec<_>>();
            model.tables.push(Table::draw(draw, table, row_count, &columns, 20));
            parent = Some(model.add_rows(draw, table, link, parent, table + 1 == depth));
        }
        if model.nodes.iter().any(|node| node.rows.is_some_and(|rows| rows.link == Link::Chain)) {
            let mut keys = |name| Column::draw(draw, name, &KEY, 4, 5);
            model.tables.push(Table { name: LINK_TABLE, columns: vec![keys(PARENT_KEY), keys(NEXT_KEY)] });
        }
        model
    }

    /// One table with no NULL, whose column `a` has any of these types, suitable or not.
    pub(super) fn flat(draw: &mut Draw, domain: &'static Domain, groups: &[Group]) -> Self {
        let (xdr, row_count) = (draw.percent(25), draw.within(1..=2));
        let tables = vec![Table::draw(draw, 0, row_count, &[domain], 0)];
        let rows = Rows { link: Link::Whole, keyed: true, named: false, explicit: false };
        let top = Node { name: "T", rows: Some(rows), ..Node::default() };
        let group = draw.pick(groups);
        let typed = Field { group, type_name: draw.pick(group.names(xdr)), ..Field::plain("a", domain) };
        let attribute =
            |it: Field| Node { name: it.column, parent: Some(0), attribute: true, field: Some(it), ..Node::default() };
        Self {
            xdr,
            namespaced: false,
            nodes: vec![top, attribute(Field::plain(OWN_KEY, &KEY)), attribute(typed)],
            tables,
        }
    }

    /// Adds the nodes of a table, and gives the one that the next table is nested in.
    fn add_rows(
        &mut self,
        draw: &mut Draw,
        table: usize,
        link: Link,
        mut parent: Option<usize>,
        innermost: bool,
    ) -> usize {
        if draw.uses("constant elements") && draw.percent(if table == 0 { 8 } else { 25 }) {
            let name = ["C", "D", "E"][table];
            parent = Some(self.add(Node {
                name,
                parent,
                table: table.saturating_sub(1),
                constant: true,
                ..Node::default()
            }));
        }
        let rows = Rows { link, keyed: true, named: !self.xdr && draw.percent(50), explicit: draw.percent(50) };
        let limit = self.limit(draw, table);
        let name = if rows.explicit { ["R", "S", "Q"][table] } else { TABLES[table].0 };
        let mut element = Node { name, parent, table, rows: Some(rows), limit, ..Node::default() };
        if table > 0 && innermost && draw.percent(30) {
            let is_list = parent.is_some_and(|parent| !self.nodes[parent].constant) && draw.percent(30);
            element.field = Some(self.field(draw, table, 0, is_list));
            element.attribute = is_list;
            return self.add(element);
        }
        let columns = self.tables[table].columns.len() - 3;
        let has_text = innermost && draw.percent(8);
        element.field = has_text.then(|| self.field(draw, table, 0, false));
        let owner = self.add(element);
        let member = Node { parent: Some(owner), table, attribute: true, ..Node::default() };
        if has_text || draw.percent(if table == 0 { 92 } else { 55 }) {
            self.add(Node { name: OWN_KEY, field: Some(Field::plain(OWN_KEY, &KEY)), ..member });
        }
        for column in 0..columns {
            let field = self.field(draw, table, column, false);
            let mut leaf =
                Node { name: field.column, field: Some(field), attribute: has_text || draw.percent(70), ..member };
            choose! { draw;
                30 => {},
                3 => leaf.name = [["x", "y", "z"], ["r", "s", "t"], ["u", "v", "w"]][table][column],
                3 if !self.xdr => leaf.hidden = true,
                2 => leaf.limit = self.limit(draw, table),
                2 if !has_text => {
                    let name = [["G", "H", "I"], ["J", "K", "M"], ["N", "O", "P"]][table][column];
                    leaf.parent = Some(self.add(Node { name, attribute: false, ..member }));
                },
            };
            self.add(leaf);
        }
        if draw.percent(4) {
            self.add(Node {
                name: "m",
                extra: if self.xdr { r#" sql:map-field="0""# } else { r#" sql:mapped="false""# },
                ..member
            });
        }
        owner
    }

    fn field(&self, draw: &mut Draw, table: usize, column: usize, is_list: bool) -> Field {
        let Column { name, domain, .. } = self.tables[table].columns[3 + column];
        if is_list && domain.reach == Reach::Presence {
            return Field {
                group: Group::List,
                type_name: Group::List.names(self.xdr)[0],
                ..Field::plain(OWN_KEY, &KEY)
            };
        }
        let group = if is_list { Group::List } else { draw.pick(domain.groups) };
        let has_prefix = matches!(group, Group::Id | Group::List) && draw.percent(60);
        Field {
            group,
            type_name: draw.pick(group.names(self.xdr)),
            prefix: if has_prefix { draw.pick(&["E-", "e", "1", "-"]) } else { "" },
            declares_column_type: draw.percent(5),
            ..Field::plain(name, domain)
        }
    }

    fn limit(&self, draw: &mut Draw, table: usize) -> Option<(&'static str, Option<&'static str>)> {
        choose! { draw;
            24 => None,
            3 if draw.uses("limits") => Some((SECOND_KEY, Some("x"))),
            1 if draw.uses("limits") => Some((PARENT_KEY, Some("1"))),
            1 if draw.uses("limits") => Some((self.tables[table].columns[3].name, None)),
        }
    }

    pub(super) fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn members(&self, parent: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        (parent + 1..self.nodes.len()).filter(move |&id| self.nodes[id].parent == Some(parent))
    }

    /// The node, then its ancestors.
    pub(super) fn lineage(&self, id: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(id), |&id| self.nodes[id].parent)
    }

    /// The values of a node's column.
    pub(super) fn values(&self, node: &Node) -> &[&'static str] {
        let is_own = |column: &&Column| node.field.is_some_and(|field| field.column == column.name);
        self.tables[node.table].columns.iter().find(is_own).map_or(&[], |column| &column.values)
    }
}

pub(super) fn any_domain(draw: &mut Draw) -> &'static Domain {
    let mut point = draw.below(DOMAINS.iter().map(|(weight, _)| weight).sum());
    let passes = |&&(weight, _): &&(usize, _)| point.checked_sub(weight).map(|rest| point = rest).is_none();
    DOMAINS.iter().find(passes).expect("the point lies within the weights").1
}

impl Table {
    /// The three columns of relationships, then one of each domain.
    fn draw(draw: &mut Draw, index: usize, rows: usize, domains: &[&'static Domain], null_percent: usize) -> Self {
        let (name, column_names) = TABLES[index];
        let mut keys = KEY.values[..rows].to_vec();
        keys.rotate_left(draw.below(rows));
        let mut parents = Column::draw(draw, PARENT_KEY, &KEY, rows, 5);
        // Siblings are what tells "any" from "first".
        parents.values.iter_mut().filter(|_| draw.percent(55)).for_each(|value| *value = KEY.values[0]);
        let mut columns = vec![Column { name: OWN_KEY, domain: &KEY, values: keys }, parents];
        columns.push(Column::draw(draw, SECOND_KEY, &TAG, rows, 8));
        columns.extend(
            column_names.iter().zip(domains).map(|(name, it)| Column::draw(draw, name, it, rows, null_percent)),
        );
        Self { name, columns }
    }

    pub(super) fn row_count(&self) -> usize {
        self.columns[0].values.len()
    }
}

impl Column {
    fn draw(draw: &mut Draw, name: &'static str, domain: &'static Domain, rows: usize, null_percent: usize) -> Self {
        let value = |_| {
            choose! { draw;
                1 => if draw.percent(null_percent) { NULL } else { draw.pick(&domain.values[..domain.values.len().min(3)]) },
                1 => if draw.percent(null_percent) { NULL } else { draw.pick(domain.values) },
            }
        };
        Self { name, domain, values: (0..rows).map(value).collect() }
    }
}
