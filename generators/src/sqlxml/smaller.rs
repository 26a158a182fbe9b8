//! The smaller variants of a mapping and its rows. Columns and tables go with the nodes that use them.

use super::Pieces;
use super::domain::INTEGERS;
use super::expr::Path;
use super::model::{Field, Link, Model, NEXT_KEY, NULL, Node, OWN_KEY, PARENT_KEY, Rows, SECOND_KEY};

impl Pieces {
    /// Boldest first.
    pub(super) fn smaller(&self) -> impl Iterator<Item = Self> + '_ {
        let with_path = |path: Path| Self { path, ..self.clone() };
        let with_model = |model: Model| Self { model, ..self.clone() };
        let nodes = 0..self.model.nodes.len();
        (self.path.smaller().into_iter().map(with_path))
            .chain(nodes.clone().skip(1).map(move |id| with_model(self.model.without(id))))
            .chain(self.model.with_fewer_rows().map(with_model))
            .chain(nodes.clone().flat_map(|id| self.restructured(id)))
            .chain(nodes.flat_map(|id| self.model.with_plainer_node(id)).map(with_model))
            .chain(self.model.with_plainer_schema().map(with_model))
            .chain(self.model.with_plainer_columns().map(with_model))
    }

    /// Changes to the mapping that the query must follow.
    fn restructured(&self, id: usize) -> Vec<Self> {
        let (model, node) = (&self.model, self.model.nodes[id]);
        let mut variants = self.hoisted(id);
        let mut vary = |change: &dyn Fn(&mut Model, &mut Path)| {
            let mut variant = self.clone();
            change(&mut variant.model, &mut variant.path);
            variants.push(variant);
        };
        let members: Vec<usize> = model.members(id).collect();
        let is_leaf = |id: usize| model.nodes[id].field.is_some() && model.members(id).next().is_none();
        match members[..] {
            // The only member takes its element's place, and its rows too.
            [only] if node.rows.is_some() && id > 0 && is_leaf(only) && model.nodes[only].rows.is_none() => {
                let Node { name, field, .. } = model.nodes[only];
                vary(&|model, path| {
                    model.nodes[id] = Node { name, field, ..node };
                    *model = model.without(only);
                    path.replace(node.name, None);
                    path.replace(name, Some(("", name)));
                });
            }
            _ if node.rows.is_none() && node.field.is_none() && id > 0 => vary(&|model, path| {
                members.iter().for_each(|&member| model.nodes[member].parent = node.parent);
                *model = model.without(id);
                path.replace(node.name, None);
            }),
            _ => {}
        }
        let has_row = node.parent.is_some_and(|parent| !model.nodes[parent].constant);
        if is_leaf(id) && node.rows.is_none() && !node.attribute && has_row {
            vary(&|model, path| {
                model.nodes[id].attribute = true;
                path.replace(node.name, Some(("@", node.name)));
            });
        }
        let plain_name = node.field.map(|field| field.column).or(node.rows.map(|_| model.tables[node.table].name));
        if let Some(name) = plain_name.filter(|&name| model.nodes.iter().all(|node| node.name != name)) {
            vary(&|model, path| {
                model.nodes[id].name = name;
                path.replace(node.name, Some((if node.attribute { "@" } else { "" }, name)));
            });
        }
        variants
    }

    /// A nested element with rows becomes the global one, and the query starts from it.
    fn hoisted(&self, id: usize) -> Vec<Self> {
        let (model, node) = (&self.model, self.model.nodes[id]);
        let Some(mut rows) = node.rows.filter(|_| id > 0 && !node.attribute) else { return Vec::new() };
        rows.link = Link::Whole;
        let mut model = model.keeping(|it| model.lineage(it).any(|ancestor| ancestor == id));
        model.nodes[0].rows = Some(rows);
        let mut path = self.path.clone();
        self.model.lineage(id).skip(1).for_each(|ancestor| path.replace(self.model.nodes[ancestor].name, None));
        // The other variant asks of the new element what the old query asked below it.
        let mut pulled_up = self.path.clone();
        self.model
            .lineage(id)
            .skip(1)
            .filter(|&it| it > 0)
            .for_each(|it| pulled_up.replace(self.model.nodes[it].name, None));
        pulled_up.replace(node.name, None);
        pulled_up.replace(self.model.nodes[0].name, Some(("", node.name)));
        vec![Self { model: model.clone(), path }, Self { model, path: pulled_up }]
    }
}

impl Model {
    pub(super) fn without(&self, id: usize) -> Self {
        self.keeping(|node| self.lineage(node).all(|ancestor| ancestor != id))
    }

    fn keeping(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let kept: Vec<usize> = (0..self.nodes.len()).filter(|&id| keeps(id)).collect();
        let renumbered = |node: Node| Node { parent: node.parent.and_then(|it| kept.binary_search(&it).ok()), ..node };
        Self { nodes: kept.iter().map(|&id| renumbered(self.nodes[id])).collect(), ..self.clone() }
    }

    fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut model = self.clone();
        change(&mut model);
        model
    }

    fn with_fewer_rows(&self) -> impl Iterator<Item = Self> + '_ {
        self.tables.iter().enumerate().flat_map(move |(index, table)| {
            let count = table.row_count();
            std::iter::once(0..count).chain((0..count).map(|row| row..row + 1)).map(move |rows| {
                self.changed(|model| {
                    model.tables[index].columns.iter_mut().for_each(|it| drop(it.values.drain(rows.clone())))
                })
            })
        })
    }

    fn with_plainer_node(&self, id: usize) -> impl Iterator<Item = Self> + '_ {
        const CHANGES: &[fn(&mut Node)] = &[
            |node| node.limit = None,
            |node| node.hidden = false,
            |node| {
                node.rows.iter_mut().filter(|rows| rows.link != Link::Whole).for_each(|rows| rows.link = Link::Simple)
            },
            |node| node.rows.iter_mut().for_each(|rows| rows.named = false),
            |node| node.rows.iter_mut().for_each(|rows| rows.explicit = false),
            |node| node.field.iter_mut().for_each(|field| field.declares_column_type = false),
            |node| node.field.iter_mut().for_each(|field| field.prefix = ""),
        ];
        let node = self.nodes[id];
        let is_list = node.attribute && node.rows.is_some();
        let untyped = node.field.filter(|_| !is_list).map(|field| Field::plain(field.column, field.domain));
        let shortest = node.field.map(|mut field| {
            field.type_name = field.group.names(self.xdr).iter().min_by_key(|name| name.len()).unwrap_or(&"");
            field
        });
        // Without keys a server could send some rows before an error, and any of them first.
        let unkeyed = node.rows.filter(|rows| rows.link != Link::Whole || self.tables[node.table].row_count() < 2);
        (CHANGES.iter().map(move |change| self.changed(|model| change(&mut model.nodes[id]))))
            .chain(
                [untyped, shortest]
                    .into_iter()
                    .flatten()
                    .map(move |it| self.changed(|model| model.nodes[id].field = Some(it))),
            )
            .chain(unkeyed.map(|rows| self.changed(|model| model.nodes[id].rows = Some(Rows { keyed: false, ..rows }))))
    }

    fn with_plainer_schema(&self) -> impl Iterator<Item = Self> {
        let in_xsd = self.changed(|model| {
            model.xdr = false;
            model
                .nodes
                .iter_mut()
                .flat_map(|node| &mut node.field)
                .for_each(|it| it.type_name = it.group.names(false)[0]);
        });
        [self.changed(|model| model.namespaced = false), in_xsd].into_iter()
    }

    /// A column with a plainer value, or as small integers, which every conversion takes.
    fn with_plainer_columns(&self) -> impl Iterator<Item = Self> + '_ {
        let columns =
            self.tables.iter().enumerate().flat_map(|(table, it)| (0..it.columns.len()).map(move |at| (table, at)));
        columns.filter(|&(table, at)| self.tables[table].columns[at].name != OWN_KEY).flat_map(move |(table, at)| {
            let column = &self.tables[table].columns[at];
            let as_integers = self.changed(|model| {
                let column = &mut model.tables[table].columns[at];
                column.domain = &INTEGERS;
                let numbers = ["1", "2", "4", "9"];
                column
                    .values
                    .iter_mut()
                    .zip(numbers)
                    .filter(|(it, _)| **it != NULL)
                    .for_each(|(it, plain)| *it = plain);
                let fields = model.nodes.iter_mut().filter(|node| node.table == table).flat_map(|node| &mut node.field);
                fields.filter(|field| field.column == column.name).for_each(|field| field.domain = &INTEGERS);
            });
            let plainer = (0..column.values.len()).map(move |row| {
                self.changed(|model| model.tables[table].columns[at].values[row] = column.domain.values[0])
            });
            let is_key = [PARENT_KEY, SECOND_KEY, NEXT_KEY].contains(&column.name);
            Some(as_integers).filter(|_| !is_key).into_iter().chain(plainer)
        })
    }
}
