//! Calls of the `xml` methods: SQL values in, SQL values out.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use smallvec::SmallVec;

use super::Executor;
use crate::atomic::{self, Atomic};
use crate::fault::Result;
use crate::rules::Rule;
use crate::sql::{Instance, Size, Type, Value};
use crate::tsql::plan::Method;
use crate::xml::{NodeId, UNDECODABLE, chars};
use crate::xquery::{self, Input};

/// The type that `sql:variable` and `sql:column` give to a SQL type, if they take it.
pub(in crate::tsql) fn atomic_type(ty: Type) -> Option<atomic::Type> {
    use atomic::Type as Xs;
    Some(match ty {
        _ if ty.is_legacy() => return None,
        Type::Xml(_) | Type::Opaque(_) => return None,
        Type::Bit => Xs::Boolean,
        Type::TinyInt => Xs::UnsignedByte,
        Type::SmallInt => Xs::Short,
        Type::Null | Type::Int => Xs::Int,
        Type::BigInt => Xs::Long,
        Type::Decimal { .. } | Type::SmallMoney | Type::Money => Xs::Decimal,
        Type::Real => Xs::Float,
        Type::Float => Xs::Double,
        Type::Date => Xs::Date,
        Type::Time(_) => Xs::Time,
        Type::SmallDateTime | Type::DateTime | Type::DateTime2(_) | Type::DateTimeOffset(_) => Xs::DateTime,
        Type::Char(_) | Type::NChar(_) | Type::Guid => Xs::String,
        Type::Binary(_) => Xs::Base64Binary,
    })
}

impl Executor<'_> {
    pub(super) fn call(&self, method: &Method, receiver: &Value) -> Result<Value> {
        let Value::Xml(instance, node) = receiver else {
            self.cx.note(Rule::NULL_RECEIVER);
            return Ok(Value::Null);
        };
        self.with_input(method, instance, *node, |input| match method.kind {
            xquery::Method::Value => {
                method.query.value(input, self.cx)?.map_or(Ok(Value::Null), |item| self.sql_value(&item, method.ty))
            }
            xquery::Method::Exist => method.query.exist(input, self.cx).map(Value::integer),
            _ => method.query.query(input, self.cx).map(Value::untyped_xml),
        })
    }

    pub(super) fn nodes(&self, method: &Method, instance: &Instance, node: NodeId) -> Result<Vec<NodeId>> {
        self.cx.note(Rule::NODES_ARE_REFERENCES);
        self.with_input(method, instance, node, |input| method.query.nodes(input, self.cx))
    }

    fn with_input<T>(
        &self,
        method: &Method,
        instance: &Instance,
        node: NodeId,
        run: impl FnOnce(&Input) -> Result<T>,
    ) -> Result<T> {
        let parameters = method.parameters.iter().map(|&(slot, ty)| self.atomic(&self.slots[slot], ty));
        let parameters = parameters.collect::<Result<SmallVec<[_; 2]>>>()?;
        run(&Input {
            document: &instance.document,
            annotations: instance.annotations.as_ref(),
            node,
            parameters: &parameters,
        })
    }

    /// NULL, and a number that `xs:decimal` cannot hold, are the empty sequence.
    fn atomic(&self, value: &Value, ty: Type) -> Result<Option<Atomic>> {
        self.cx.note(Rule::SQL_VALUES);
        self.cx.spend_on_bytes(16 + value.bytes())?;
        let Some(to) = atomic_type(ty) else { return Ok(None) };
        Ok(match value {
            Value::Null | Value::Xml(..) => None,
            Value::Exact(exact) => Atomic::parse(&exact.to_string(), to, self.cx).ok(),
            Value::Float(float) if ty == Type::Real => Some(Atomic::float(*float as f32)),
            Value::Float(float) => Some(Atomic::double(*float)),
            Value::Moment(moment) => Atomic::parse_keeping_fraction(&moment.to_xsd(ty), to).ok(),
            Value::Text(text) => Some(Atomic::string(text.to_str(UNDECODABLE))),
            Value::Binary(_) if ty == Type::Guid => value.cell(ty, self.cx)?.map(Atomic::string),
            Value::Binary(bytes) => Some(Atomic::base64(bytes)),
        })
    }

    /// What `value()` makes of its item.
    fn sql_value(&self, item: &Atomic, ty: Type) -> Result<Value> {
        let binary = |bytes: &[u8]| Value::Binary(bytes.into()).of(Type::Binary(Size::Max));
        let source = match (&item.value, ty) {
            (atomic::Value::Binary(bytes), Type::Binary(_)) => {
                self.cx.note(Rule::VALUE_KEEPS_BYTES);
                binary(bytes)
            }
            (_, Type::Binary(_)) => {
                self.cx.note(Rule::VALUE_DECODES_BASE64);
                let text = item.to_text(self.cx);
                self.cx.spend_on_bytes(text.len())?;
                let Ok(bytes) = BASE64_STANDARD.decode(text.as_str().replace(chars::is_space, "")) else {
                    return Ok(Value::Null);
                };
                binary(&bytes)
            }
            _ => {
                self.cx.note(Rule::VALUE_CONVERTS_TEXT);
                Value::text(item.to_text(self.cx)).of(Type::NVARCHAR_MAX)
            }
        };
        self.cx.spend_on_bytes(source.value.bytes())?;
        source.convert(ty, None, self.cx)
    }
}
