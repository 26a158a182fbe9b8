//! What validation learnt about the nodes of an instance.

use std::ops::Range;

use super::TypeId;
use crate::atomic::Atomic;
use crate::xml::NodeId;

#[derive(Debug, Clone, Default)]
pub(crate) struct Annotations {
    /// By node id. Nodes that were not validated have none.
    nodes: Vec<Option<Annotation>>,
    values: Vec<Atomic>,
}

#[derive(Debug, Clone)]
struct Annotation {
    ty: TypeId,
    values: Option<Range<u32>>,
}

impl Annotations {
    /// The type against which an element or attribute was validated, if it was.
    pub(crate) fn type_of(&self, node: NodeId) -> Option<TypeId> {
        self.get(node).map(|annotation| annotation.ty)
    }

    /// The value of a node with simple content, which is empty if the node is nil. Any other node
    /// has only its text.
    pub(crate) fn typed_value(&self, node: NodeId) -> Option<&[Atomic]> {
        let Range { start, end } = self.get(node)?.values.clone()?;
        Some(&self.values[start as usize..end as usize])
    }

    pub(super) fn set(&mut self, node: NodeId, ty: TypeId, values: Option<&[Atomic]>) {
        if self.nodes.len() <= node.index() {
            self.nodes.resize(node.index() + 1, None);
        }
        let values = values.map(|values| {
            let start = self.values.len() as u32;
            self.values.extend_from_slice(values);
            start..self.values.len() as u32
        });
        self.nodes[node.index()] = Some(Annotation { ty, values });
    }

    fn get(&self, node: NodeId) -> Option<&Annotation> {
        self.nodes.get(node.index())?.as_ref()
    }
}
