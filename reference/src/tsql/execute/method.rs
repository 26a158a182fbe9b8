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
use crate::xml::{NodeId, chars};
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
                self.sql_value(method.query.value(input, self.cx)?.map_or(Value::Null, Value::text), method.ty)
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
            Value::Text(text) => Some(Atomic::string(text.to_str('\u{FFFF}'))),
            Value::Binary(_) if ty == Type::Guid => value.cell(ty, self.cx)?.map(Atomic::string),
            Value::Binary(bytes) => Some(Atomic::base64(bytes)),
        })
    }

    /// What `value()` makes of its item's text.
    fn sql_value(&self, text: Value, ty: Type) -> Result<Value> {
        let source = match (&text, ty) {
            (Value::Text(text), Type::Binary(_)) => {
                self.cx.note(Rule::VALUE_DECODES_BASE64);
                let bytes = BASE64_STANDARD.decode(text.lossy().replace(chars::is_space, ""));
                bytes.map_or(Value::Null, |bytes| Value::Binary(bytes.into())).of(Type::Binary(Size::Max))
            }
            _ => {
                self.cx.note(Rule::VALUE_CONVERTS_TEXT);
                text.of(Type::NVARCHAR_MAX)
            }
        };
        self.cx.spend_on_bytes(source.value.bytes())?;
        source.convert(ty, None, self.cx)
    }
}
