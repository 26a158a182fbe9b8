//! The two type tables: how a schema type reads its column.

/// A row of the type tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::sqlxml) enum NodeType {
    /// No type, or a binary one: the column as it is.
    Untyped,
    /// `CONVERT(bit, C)`
    Boolean,
    /// `CONVERT(float(53), C)`
    Number,
    /// `CONVERT(money, C)`, which is no XPath type yet.
    Money,
    /// `CONVERT(nvarchar(4000), C, 126)`
    String,
    /// A string that can have a prefix.
    Id,
    /// A list of those.
    IdList,
    /// The first ten characters of the string.
    Date,
    /// What follows the string's `T`.
    Time,
}

impl NodeType {
    /// The row of a built-in XSD type. One that the table omits has the row of its nearest base.
    pub(super) fn of_xsd(name: &str) -> Option<Self> {
        Some(match name {
            "boolean" => Self::Boolean,
            "integer" | "float" | "double" | "byte" | "short" | "int" | "long" => Self::Number,
            "unsignedByte" | "unsignedShort" | "unsignedInt" | "unsignedLong" => Self::Number,
            "positiveInteger" | "negativeInteger" | "nonPositiveInteger" | "nonNegativeInteger" => Self::Number,
            "decimal" => Self::Money,
            "string" | "dateTime" | "anyURI" | "ENTITY" | "ENTITIES" | "NOTATION" => Self::String,
            "normalizedString" | "token" | "language" | "Name" | "NCName" => Self::String,
            "ID" | "IDREF" | "NMTOKEN" => Self::Id,
            "IDREFS" | "NMTOKENS" => Self::IdList,
            "date" => Self::Date,
            "time" => Self::Time,
            "base64Binary" | "hexBinary" | "anyType" | "anySimpleType" | "QName" | "duration" => Self::Untyped,
            "gYear" | "gYearMonth" | "gMonth" | "gMonthDay" | "gDay" => Self::Untyped,
            _ => return None,
        })
    }

    pub(super) fn of_xdr(name: &str) -> Option<Self> {
        Some(match name {
            "boolean" => Self::Boolean,
            "number" | "int" | "float" | "r4" | "r8" => Self::Number,
            "i1" | "i2" | "i4" | "i8" | "ui1" | "ui2" | "ui4" | "ui8" => Self::Number,
            // Microsoft's pages have both spellings.
            "fixed.14.4" | "fixed14.4" => Self::Money,
            "string" | "char" | "dateTime" | "dateTime.tz" | "uri" | "uuid" => Self::String,
            "entity" | "entities" | "enumeration" | "notation" => Self::String,
            "id" | "idref" | "nmtoken" => Self::Id,
            "idrefs" | "nmtokens" => Self::IdList,
            "date" => Self::Date,
            "time" | "time.tz" => Self::Time,
            "bin.base64" | "bin.hex" => Self::Untyped,
            _ => return None,
        })
    }

    pub(super) fn is_id(self) -> bool {
        matches!(self, Self::Id | Self::IdList)
    }

    /// Whether the conversion is made in the result too, and not only in predicates.
    pub(in crate::sqlxml) fn shapes_output(self) -> bool {
        !matches!(self, Self::Untyped | Self::Number | Self::String)
    }

    /// Whether the first conversion gives a string.
    pub(in crate::sqlxml) fn is_string(self) -> bool {
        matches!(self, Self::String | Self::Id | Self::IdList | Self::Date | Self::Time)
    }
}
