//! What operators and functions require of their operands.

use std::fmt::Display;

use super::Checker;
use super::types::{Content, ItemType, NodeType, Occurrence, StaticType};
use crate::atomic::{Type, can_cast};
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::Kind;
use crate::xquery::ast::Expr;
use crate::xquery::error::StaticError;

impl Checker<'_> {
    pub(super) fn atomized(&mut self, expr: &mut Expr) -> Result<StaticType> {
        let ty = self.check(expr)?;
        self.atomize(ty)
    }

    #[inline]
    pub(super) fn atomize(&self, ty: StaticType) -> Result<StaticType> {
        match ty.items[..] {
            [ItemType::Node(NodeType { kind: Kind::Element | Kind::Attribute, content: Content::Untyped, .. })] => {
                Ok(StaticType::atomic(Type::Untyped, ty.occurrence))
            }
            _ if ty.has_nodes() => self.values_of(&ty),
            _ => Ok(ty),
        }
    }

    fn values_of(&self, ty: &StaticType) -> Result<StaticType> {
        self.cx.spend(ty.items.len())?;
        self.refuse_constructed(ty, "data()")?;
        let mut values = StaticType { occurrence: ty.occurrence, ..StaticType::empty() };
        for item in &ty.items {
            match item {
                ItemType::Atomic(_) => values.add(item.clone()),
                ItemType::Node(NodeType { kind: Kind::Comment | Kind::Instruction, .. }) => {
                    values.add(ItemType::Atomic(Type::String.into()));
                }
                ItemType::Node(node) => match (node.kind, node.content) {
                    (Kind::Element | Kind::Attribute, Content::Declared { .. } | Content::Unknown) => {
                        let typed = self.typed_value(node, ty)?;
                        values.occurrence = values.occurrence.times(typed.occurrence);
                        typed.items.into_iter().for_each(|item| values.add(item));
                    }
                    _ => values.add(ItemType::Atomic(Type::Untyped.into())),
                },
            }
        }
        Ok(values)
    }

    pub(super) fn refuse_constructed(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        if ty.nodes().any(|node| node.content == Content::Constructed) && self.cx.applies(Rule::CONSTRUCTED_IS_OPAQUE) {
            return Err(self.report.error(StaticError::Constructed { operation: operation.to_string() }));
        }
        Ok(())
    }

    pub(super) fn require_single(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        if ty.may_be_many() && self.cx.applies(Rule::SINGLETON_REQUIRED) {
            let error = StaticError::NotSingleton { operation: operation.to_string(), found: self.show(ty) };
            return Err(self.report.error(error));
        }
        Ok(())
    }

    pub(super) fn require_nodes(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        if ty.has_atomics() && self.cx.applies(Rule::OPERAND_TYPES) {
            return Err(self.report.error(StaticError::NodeRequired { operation: operation.to_string() }));
        }
        Ok(())
    }

    pub(super) fn refuse_empty(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        if ty.is_empty() && self.cx.applies(Rule::STATICALLY_EMPTY) {
            return Err(self.report.likely(StaticError::StaticallyEmpty { operation: operation.to_string() }));
        }
        Ok(())
    }

    /// Untyped values count as numbers, but as ones of a type of their own.
    pub(super) fn require_numbers(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        let is_refused = if ty.atomics().all(|ty| ty.is_numeric() || ty == Type::Untyped) {
            ty.mixture().is_some() && self.cx.applies(Rule::ONE_BASE_TYPE)
        } else {
            self.cx.applies(Rule::OPERAND_TYPES)
        };
        if is_refused {
            let error = StaticError::NotNumeric { operation: operation.to_string(), found: self.show(ty) };
            return Err(self.report.error(error));
        }
        Ok(())
    }

    /// For values that are put in order or told apart.
    pub(super) fn require_ordered(&self, ty: &StaticType, operation: impl Display) -> Result<()> {
        if let Some((first, second)) = ty.mixture()
            && self.cx.applies(Rule::ONE_BASE_TYPE)
        {
            let (operation, first, second) = (operation.to_string(), first.to_string(), second.to_string());
            return Err(self.report.likely(StaticError::HeterogeneousIn { operation, first, second }));
        }
        if !ty.atomics().all(Type::is_ordered) && self.cx.applies(Rule::OPERAND_TYPES) {
            let error = StaticError::NotComparable { operation: operation.to_string(), found: self.show(ty) };
            return Err(self.report.likely(error));
        }
        Ok(())
    }

    /// Refuses, under `rule`, the atomic types that `accepts` does not take for a `target`.
    pub(super) fn require_implicit(
        &self,
        ty: &StaticType,
        target: Type,
        rule: Rule,
        accepts: impl Fn(Type) -> bool,
    ) -> Result<()> {
        if !ty.atomics().all(accepts) && self.cx.applies(rule) {
            return Err(self
                .report
                .error(StaticError::ImplicitConversion { from: self.show(ty), to: target.to_string() }));
        }
        Ok(())
    }

    /// For values that are written as text, which a QName cannot be.
    pub(super) fn require_printable(&self, ty: &StaticType) -> Result<()> {
        let is_printable = |ty: Type| ty != Type::QName || can_cast(ty, Type::String, self.cx);
        self.require_implicit(ty, Type::String, Rule::OPERAND_TYPES, is_printable)
    }

    pub(super) fn condition(&mut self, expr: &mut Expr) -> Result<()> {
        let ty = self.check(expr)?;
        if ty.has_atomics() && !ty.is_one(|ty| ty == Type::Boolean) && self.cx.applies(Rule::CONDITION_TYPES) {
            return Err(self.report.error(StaticError::ConditionType { found: self.show(&ty) }));
        }
        Ok(())
    }
}

/// The numbers that arithmetic makes of a type's values, where untyped ones become `untyped`.
pub(super) fn as_numbers(ty: &StaticType, untyped: Type) -> impl Iterator<Item = Type> {
    ty.atomics().map(move |ty| match ty {
        Type::Untyped => untyped,
        _ if ty.is_numeric() => ty.promoted(ty),
        _ => Type::AnyAtomic,
    })
}

/// The choice of some atomic types.
pub(super) fn choice(types: impl Iterator<Item = Type>, occurrence: Occurrence) -> StaticType {
    let mut choice = StaticType { occurrence, ..StaticType::empty() };
    types.for_each(|ty| choice.add(ItemType::Atomic(ty.into())));
    choice
}
