//! Casts and `instance of`.

use super::{Evaluator, Focus, Item, Node, recover};
use crate::atomic::{Atomic, Type, ValueError};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::schema::{Collection, TypeId};
use crate::xml::Kind;
use crate::xquery::ast::{AtomicType, Cast, Expr, ItemTest, SequenceTest};
use crate::xquery::error::type_error;

pub(in crate::xquery) fn cast_value(
    value: &Atomic,
    to: AtomicType,
    collection: Option<&Collection>,
    cx: &Context,
) -> Result<Result<Atomic, ValueError>, Limit> {
    match collection.zip(to.derived) {
        Some((collection, derived)) => collection.cast(value, derived, cx),
        None => Ok(value.cast(to.built_in, cx)),
    }
}

impl Evaluator<'_> {
    pub(super) fn cast(&mut self, cast: &Cast, focus: Focus) -> Result<Option<Atomic>> {
        match self.scalar(&cast.operand, focus)? {
            // The checker has read this literal, since only it knows the prefixes.
            Some(name) if name.ty == Type::QName && matches!(cast.operand, Expr::Literal(_)) => Ok(Some(name)),
            Some(value) => {
                self.cx.spend(value.as_str().map_or(0, str::len) / 16)?;
                recover(cast_value(&value, cast.target.ty, self.trees.collection, self.cx)?, self.cx)
            }
            None if cast.allows_empty => Ok(None),
            None => Err(type_error("a value to cast")),
        }
    }

    pub(super) fn is_instance(&self, items: &[Item], test: &SequenceTest) -> bool {
        self.cx.note(Rule::INSTANCE_OF);
        (test.allows_empty || !items.is_empty())
            && (test.allows_many || items.len() < 2)
            && items.iter().all(|item| self.passes(item, &test.item))
    }

    fn passes(&self, item: &Item, test: &ItemTest) -> bool {
        match (item, test) {
            (_, ItemTest::Any) => true,
            (Item::Atomic(value), ItemTest::Atomic(name)) => match self.trees.collection.zip(name.ty.derived) {
                Some((collection, derived)) => collection.derives_from(TypeId::of(value), derived),
                None => value.ty.derives_from(name.ty.built_in),
            },
            (Item::Node(node), ItemTest::Node(test, annotation)) => {
                test.matches(self.trees.document(*node), node.id)
                    && annotation.as_ref().is_none_or(|annotation| self.has_type(*node, annotation.ty))
            }
            _ => false,
        }
    }

    /// `None` stands for `xdt:untyped`.
    fn has_type(&self, node: Node, wanted: Option<TypeId>) -> bool {
        match (self.trees.collection.zip(self.trees.type_of(node)), wanted) {
            (Some((collection, actual)), _) => wanted.is_some_and(|wanted| collection.derives_from(actual, wanted)),
            (None, Some(wanted)) if self.trees.document(node).kind(node.id) == Kind::Attribute => {
                [TypeId::ANY, TypeId::ANY_SIMPLE, Type::AnyAtomic.into(), Type::Untyped.into()].contains(&wanted)
            }
            (None, wanted) => {
                self.trees.document(node).kind(node.id) == Kind::Element
                    && wanted.is_none_or(|wanted| wanted == TypeId::ANY)
            }
        }
    }
}
