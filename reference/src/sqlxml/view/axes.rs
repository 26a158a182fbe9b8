//! The axes of XPath 1.0 over the view.

use super::{NodeId, View};
use crate::sqlxml::xpath::Axis;

impl View<'_> {
    /// Adds the nodes of an axis, the nearest first, and tells how many it looked at.
    pub(in crate::sqlxml) fn along(&self, axis: Axis, node: NodeId, found: &mut Vec<NodeId>) -> usize {
        let parent = |node: NodeId| (node != Self::ROOT).then(|| self.nodes[node].parent);
        let is_content = |&node: &NodeId| !self.is_attribute(node);
        let siblings = || parent(node).filter(|_| is_content(&node)).into_iter().flat_map(|it| self.members(it));
        let end = self.nodes[node].end;
        if matches!(axis, Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf) {
            found.push(node);
        }
        match axis {
            Axis::Itself | Axis::Namespace => {}
            Axis::Child => found.extend(self.members(node).filter(is_content)),
            Axis::Attribute => found.extend(self.members(node).take_while(|member| !is_content(member))),
            Axis::Parent => found.extend(parent(node)),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                found.extend(std::iter::successors(parent(node), |&it| parent(it)))
            }
            Axis::Descendant | Axis::DescendantOrSelf => found.extend((node + 1..end).filter(is_content)),
            Axis::Following => found.extend((end..self.nodes.len()).filter(is_content)),
            Axis::FollowingSibling => found.extend(siblings().filter(|&sibling| sibling > node)),
            Axis::Preceding => {
                found.extend((0..node).rev().filter(is_content).filter(|&it| self.nodes[it].end <= node))
            }
            Axis::PrecedingSibling => {
                let first = found.len();
                found.extend(siblings().take_while(|&sibling| sibling < node).filter(is_content));
                found[first..].reverse();
            }
        }
        match axis {
            Axis::Child | Axis::Attribute | Axis::Parent | Axis::Itself => 1 + found.len(),
            Axis::Descendant | Axis::DescendantOrSelf => end - node,
            _ => self.nodes.len(),
        }
    }
}
