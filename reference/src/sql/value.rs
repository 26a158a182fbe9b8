//! Values, and their form as cells of the line protocol.

use std::rc::Rc;

use ecow::EcoVec;

use super::convert::{datetime_text, guid_text, hex};
use super::{Exact, Moment, Text, Type};
use crate::context::Context;
use crate::fault::Result;
use crate::schema::Annotations;
use crate::xml::{self, Destination, Document, NodeId};

/// A value without its type. Cloning one copies no more than a few words.
#[derive(Debug, Clone, Default)]
pub(crate) enum Value {
    #[default]
    Null,
    /// Of `bit` and the integer, decimal and money types.
    Exact(Exact),
    /// Of `float` or, widened, of `real`. Always finite.
    Float(f64),
    Moment(Moment),
    Text(Text),
    /// Of the binary types, and of `uniqueidentifier` in its stored order.
    Binary(EcoVec<u8>),
    /// An `xml` value with its document node, or a row of `nodes()` with any node.
    Xml(Rc<Instance>, NodeId),
}

/// The content of an `xml` value.
#[derive(Debug)]
pub(crate) struct Instance {
    pub(crate) document: Document,
    /// The nodes' types, if the value is typed.
    pub(crate) annotations: Option<Annotations>,
}

/// A value with its type.
#[derive(Debug, Clone)]
pub(crate) struct Scalar {
    pub(crate) value: Value,
    pub(crate) ty: Type,
}

impl Value {
    pub(crate) fn integer(value: impl Into<i128>) -> Self {
        Self::Exact(Exact { units: value.into(), scale: 0 })
    }

    pub(crate) fn text(text: impl Into<Text>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn untyped_xml(document: Document) -> Self {
        Self::Xml(Rc::new(Instance { document, annotations: None }), NodeId::ROOT)
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The number in a value of an integer type, unless it is NULL.
    pub(crate) fn as_integer(&self) -> Option<i64> {
        match self {
            Self::Exact(exact) => i64::try_from(exact.units).ok(),
            _ => None,
        }
    }

    /// About how much memory the content takes. A row of `nodes()` only refers to a document.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Text(text) => text.bytes(),
            Self::Binary(bytes) => bytes.len(),
            Self::Xml(instance, NodeId::ROOT) => instance.document.bytes(),
            _ => 0,
        }
    }

    pub(crate) fn of(self, ty: Type) -> Scalar {
        Scalar { value: self, ty }
    }

    /// The value as a client receives it, written as the line protocol has it.
    pub(crate) fn cell(&self, ty: Type, cx: &Context) -> Result<Option<String>> {
        let cell = match self {
            Self::Null => return Ok(None),
            Self::Exact(exact) => exact.to_string(),
            Self::Float(float) if *float == 0.0 || (1e-5..1e16).contains(&float.abs()) => float.to_string(),
            Self::Float(float) => format!("{float:e}"),
            Self::Moment(moment) => datetime_text::iso(*moment, ty),
            Self::Text(text) => text.lossy().into_owned(),
            Self::Binary(bytes) if ty == Type::Guid => guid_text(bytes),
            Self::Binary(bytes) => hex("0x", bytes),
            Self::Xml(instance, _) => xml::serialize(&instance.document, Destination::Client, cx)?,
        };
        cx.spend_on_bytes(cell.len())?;
        Ok(Some(cell))
    }
}
