//! The data types, their names and their precedence.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    /// The type of a bare `NULL`, which takes on that of whatever it meets.
    Null,
    Bit,
    TinyInt,
    SmallInt,
    Int,
    BigInt,
    Decimal {
        precision: u8,
        scale: u8,
    },
    SmallMoney,
    Money,
    Real,
    Float,
    Date,
    /// With the number of digits after the seconds' point, like the two other types of 2008.
    Time(u8),
    SmallDateTime,
    DateTime,
    DateTime2(u8),
    DateTimeOffset(u8),
    /// `char`, `varchar` or `text`, in code page 1252.
    Char(Size),
    /// `nchar`, `nvarchar` or `ntext`.
    NChar(Size),
    Binary(Size),
    Guid,
    Xml(Option<Typing>),
    Opaque(Opaque),
}

/// The length of a character or binary type, in UTF-16 units or bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Fixed(u16),
    Varying(u16),
    Max,
    /// `text`, `ntext` or `image`.
    Legacy,
}

/// What `xml(DOCUMENT name)` adds to `xml`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Typing {
    /// The collection's number in its database.
    pub(crate) collection: u32,
    pub(crate) document: bool,
}

/// Types that can be declared, so that their misuse gets its error, but hold only NULL.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opaque {
    Variant,
    HierarchyId,
    Geometry,
    Geography,
}

impl Size {
    /// The most units that a value can have, if the type says.
    pub(crate) fn bound(self) -> Option<usize> {
        match self {
            Self::Fixed(length) | Self::Varying(length) => Some(length.into()),
            Self::Max | Self::Legacy => None,
        }
    }
}

impl Type {
    pub(crate) const MAX_PRECISION: u8 = 38;
    /// The most bytes of a type whose size is not `max`.
    pub(crate) const MAX_BYTES: u16 = 8000;
    pub(crate) const XML: Self = Self::Xml(None);
    pub(crate) const NVARCHAR_MAX: Self = Self::NChar(Size::Max);

    /// The name without its arguments, as most messages have it.
    pub(crate) fn name(self) -> &'static str {
        let sized = |size, [fixed, varying, legacy]: [&'static str; 3]| match size {
            Size::Fixed(_) => fixed,
            Size::Varying(_) | Size::Max => varying,
            Size::Legacy => legacy,
        };
        match self {
            Self::Bit => "bit",
            Self::TinyInt => "tinyint",
            Self::SmallInt => "smallint",
            Self::Null | Self::Int => "int",
            Self::BigInt => "bigint",
            Self::Decimal { .. } => "numeric",
            Self::SmallMoney => "smallmoney",
            Self::Money => "money",
            Self::Real => "real",
            Self::Float => "float",
            Self::Date => "date",
            Self::Time(_) => "time",
            Self::SmallDateTime => "smalldatetime",
            Self::DateTime => "datetime",
            Self::DateTime2(_) => "datetime2",
            Self::DateTimeOffset(_) => "datetimeoffset",
            Self::Char(size) => sized(size, ["char", "varchar", "text"]),
            Self::NChar(size) => sized(size, ["nchar", "nvarchar", "ntext"]),
            Self::Binary(size) => sized(size, ["binary", "varbinary", "image"]),
            Self::Guid => "uniqueidentifier",
            Self::Xml(_) => "xml",
            Self::Opaque(Opaque::Variant) => "sql_variant",
            Self::Opaque(Opaque::HierarchyId) => "hierarchyid",
            Self::Opaque(Opaque::Geometry) => "geometry",
            Self::Opaque(Opaque::Geography) => "geography",
        }
    }

    /// The name in the messages of the compiler, which keep `(max)`.
    pub(crate) fn label(self) -> String {
        if self.size() == Some(Size::Max) { self.to_string() } else { self.name().to_owned() }
    }

    /// The name in the messages of a failed conversion, where `char` counts as `varchar`.
    pub(crate) fn family(self) -> &'static str {
        self.with_size(Size::Max).name()
    }

    pub(crate) fn size(self) -> Option<Size> {
        match self {
            Self::Char(size) | Self::NChar(size) | Self::Binary(size) => Some(size),
            _ => None,
        }
    }

    pub(crate) fn with_size(self, size: Size) -> Self {
        match self {
            Self::Char(_) => Self::Char(size),
            Self::NChar(_) => Self::NChar(size),
            Self::Binary(_) => Self::Binary(size),
            other => other,
        }
    }

    /// The greatest length that can be declared for a character or binary type.
    pub(crate) fn longest(self) -> u16 {
        if self.is_national() { Self::MAX_BYTES / 2 } else { Self::MAX_BYTES }
    }

    /// The varying type of this family for results of `length` units; `None` stands for `max`.
    pub(crate) fn varying(self, length: Option<usize>) -> Self {
        let capped = |length: usize| Size::Varying(length.clamp(1, self.longest().into()) as u16);
        self.with_size(length.map_or(Size::Max, capped))
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Char(_) | Self::NChar(_))
    }

    pub(crate) fn is_national(self) -> bool {
        matches!(self, Self::NChar(_))
    }

    pub(crate) fn is_xml(self) -> bool {
        matches!(self, Self::Xml(_))
    }

    pub(crate) fn is_legacy(self) -> bool {
        self.size() == Some(Size::Legacy)
    }

    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::TinyInt | Self::SmallInt | Self::Int | Self::BigInt)
    }

    pub(crate) fn is_money(self) -> bool {
        matches!(self, Self::SmallMoney | Self::Money)
    }

    pub(crate) fn is_approximate(self) -> bool {
        matches!(self, Self::Real | Self::Float)
    }

    pub(crate) fn is_number(self) -> bool {
        self.digits().is_some() || self.is_approximate()
    }

    /// `datetime` or `smalldatetime`, which are also numbers of days.
    pub(crate) fn is_day_count(self) -> bool {
        matches!(self, Self::SmallDateTime | Self::DateTime)
    }

    pub(crate) fn is_temporal(self) -> bool {
        self.fraction_digits().is_some()
    }

    /// The precision and scale of an exact numeric type.
    pub(crate) fn digits(self) -> Option<(u8, u8)> {
        Some(match self {
            Self::Bit => (1, 0),
            Self::TinyInt => (3, 0),
            Self::SmallInt => (5, 0),
            Self::Int => (10, 0),
            Self::BigInt => (19, 0),
            Self::SmallMoney => (10, 4),
            Self::Money => (19, 4),
            Self::Decimal { precision, scale } => (precision, scale),
            _ => return None,
        })
    }

    /// How many digits of a second a date or time type shows.
    pub(crate) fn fraction_digits(self) -> Option<u8> {
        match self {
            Self::Date | Self::SmallDateTime => Some(0),
            Self::DateTime => Some(3),
            Self::Time(digits) | Self::DateTime2(digits) | Self::DateTimeOffset(digits) => Some(digits),
            _ => None,
        }
    }

    /// Whether an exact numeric type has room for this many of its smallest units.
    pub(crate) fn holds(self, units: i128) -> bool {
        match self {
            Self::TinyInt => u8::try_from(units).is_ok(),
            Self::SmallInt => i16::try_from(units).is_ok(),
            Self::Int | Self::SmallMoney => i32::try_from(units).is_ok(),
            Self::Decimal { precision, .. } => units.unsigned_abs() < 10u128.pow(precision.into()),
            _ => i64::try_from(units).is_ok(),
        }
    }

    /// The type that holds the values of both, as the result of CASE or UNION does.
    pub(crate) fn common(self, other: Self) -> Self {
        let (high, low) = if self.precedence() >= other.precedence() { (self, other) } else { (other, self) };
        if let (Self::Decimal { precision, scale }, Some((low_precision, low_scale))) = (high, low.digits()) {
            let whole = (precision - scale).max(low_precision - low_scale);
            let scale = scale.max(low_scale).min(Self::MAX_PRECISION - whole);
            return Self::Decimal { precision: whole + scale, scale };
        }
        match (high, high.size().zip(low.size()), low.fraction_digits()) {
            (_, Some((Size::Legacy, _)), _) => high,
            (_, Some((Size::Fixed(a), Size::Fixed(b))), _) => high.with_size(Size::Fixed(a.max(b).min(high.longest()))),
            (_, Some((a, b)), _) => high.varying(a.bound().zip(b.bound()).map(|(a, b)| a.max(b))),
            (Self::Time(a), _, Some(b)) => Self::Time(a.max(b)),
            (Self::DateTime2(a), _, Some(b)) => Self::DateTime2(a.max(b)),
            (Self::DateTimeOffset(a), _, Some(b)) => Self::DateTimeOffset(a.max(b)),
            _ => high,
        }
    }

    fn precedence(self) -> u8 {
        match self {
            Self::Null => 0,
            Self::Binary(_) => 1,
            Self::Char(_) => 2,
            Self::NChar(_) => 3,
            Self::Guid => 4,
            Self::Bit => 5,
            Self::TinyInt => 6,
            Self::SmallInt => 7,
            Self::Int => 8,
            Self::BigInt => 9,
            Self::SmallMoney => 10,
            Self::Money => 11,
            Self::Decimal { .. } => 12,
            Self::Real => 13,
            Self::Float => 14,
            Self::Time(_) => 15,
            Self::Date => 16,
            Self::SmallDateTime => 17,
            Self::DateTime => 18,
            Self::DateTime2(_) => 19,
            Self::DateTimeOffset(_) => 20,
            Self::Xml(_) => 21,
            Self::Opaque(_) => 22,
        }
    }
}

/// The type as it is declared, except that `xml` is shown without its collection.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match (self, self.size()) {
            (Self::Decimal { precision, scale }, _) => write!(f, "({precision},{scale})"),
            (Self::Time(digits) | Self::DateTime2(digits) | Self::DateTimeOffset(digits), _) => write!(f, "({digits})"),
            (_, Some(Size::Fixed(length) | Size::Varying(length))) => write!(f, "({length})"),
            (_, Some(Size::Max)) => f.write_str("(max)"),
            _ => Ok(()),
        }
    }
}
