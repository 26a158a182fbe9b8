//! The built-in atomic types.
//!
//! They are listed here again, apart from the reference's list, so that a mistake in that one is not
//! also a blind spot of the generators.

mod calendar;
mod spelling;

use std::fmt;

use crate::draw::{Draw, choose};
pub(crate) use spelling::{Quality, TEXTS};

/// A primitive type, or one of the two others that the casting matrix lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Integer,
    Decimal,
    Float,
    Double,
    Boolean,
    Untyped,
    String,
    Uri,
    Hex,
    Base64,
    Duration,
    DateTime,
    Date,
    Time,
    YearMonth,
    Year,
    MonthDay,
    Day,
    Month,
}

impl Kind {
    pub(crate) const NUMBERS: &[Self] = &[Self::Integer, Self::Decimal, Self::Float, Self::Double];

    pub(crate) fn is_number(self) -> bool {
        self <= Self::Double
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::String | Self::Untyped)
    }

    /// Whether `lt` and its kin apply.
    pub(crate) fn is_ordered(self) -> bool {
        self <= Self::String || matches!(self, Self::DateTime | Self::Date | Self::Time)
    }

    /// Whether the standard's casting matrix joins the two.
    pub(crate) fn casts_to(self, target: Self) -> bool {
        match (self, target) {
            _ if self == target || self.is_text() || target.is_text() => true,
            (Self::Hex | Self::Base64, Self::Hex | Self::Base64) => true,
            (Self::Date, Self::Time) => false,
            (Self::DateTime | Self::Date, _) => target >= Self::DateTime,
            _ => self <= Self::Boolean && target <= Self::Boolean,
        }
    }

    /// The type at the top of this branch.
    pub(crate) fn base(self) -> &'static Type {
        &TYPES[self as usize]
    }

    /// A type of this branch, most often the one at its top.
    pub(crate) fn member(self, draw: &mut Draw) -> &'static Type {
        let derived = match self {
            Self::Integer if draw.percent(65) => &TYPES[BASES..BASES + INTEGERS],
            Self::String if draw.percent(45) => &TYPES[BASES + INTEGERS..],
            _ => return self.base(),
        };
        &derived[draw.below(derived.len())]
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// The least and the greatest value of an integer type.
    bounds: (i128, i128),
}

/// SQL Server's greatest integer, which stands for no bound.
const HUGE: i128 = 10_i128.pow(28) - 1;
const BASES: usize = 19;
const INTEGERS: usize = 12;

const fn of(kind: Kind, name: &'static str) -> Type {
    Type { name, kind, bounds: (-HUGE, HUGE) }
}

const fn integer(name: &'static str, least: i128, greatest: i128) -> Type {
    Type { name, kind: Kind::Integer, bounds: (least, greatest) }
}

/// The base of each kind in order, then the subtypes of `xs:integer`, then those of `xs:string`.
pub(crate) const TYPES: &[Type] = &[
    of(Kind::Integer, "xs:integer"),
    of(Kind::Decimal, "xs:decimal"),
    of(Kind::Float, "xs:float"),
    of(Kind::Double, "xs:double"),
    of(Kind::Boolean, "xs:boolean"),
    of(Kind::Untyped, "xdt:untypedAtomic"),
    of(Kind::String, "xs:string"),
    of(Kind::Uri, "xs:anyURI"),
    of(Kind::Hex, "xs:hexBinary"),
    of(Kind::Base64, "xs:base64Binary"),
    of(Kind::Duration, "xs:duration"),
    of(Kind::DateTime, "xs:dateTime"),
    of(Kind::Date, "xs:date"),
    of(Kind::Time, "xs:time"),
    of(Kind::YearMonth, "xs:gYearMonth"),
    of(Kind::Year, "xs:gYear"),
    of(Kind::MonthDay, "xs:gMonthDay"),
    of(Kind::Day, "xs:gDay"),
    of(Kind::Month, "xs:gMonth"),
    integer("xs:long", -(1 << 63), (1 << 63) - 1),
    integer("xs:int", -(1 << 31), (1 << 31) - 1),
    integer("xs:short", -(1 << 15), (1 << 15) - 1),
    integer("xs:byte", -128, 127),
    integer("xs:unsignedLong", 0, (1 << 64) - 1),
    integer("xs:unsignedInt", 0, (1 << 32) - 1),
    integer("xs:unsignedShort", 0, (1 << 16) - 1),
    integer("xs:unsignedByte", 0, 255),
    integer("xs:nonNegativeInteger", 0, HUGE),
    integer("xs:positiveInteger", 1, HUGE),
    integer("xs:nonPositiveInteger", -HUGE, 0),
    integer("xs:negativeInteger", -HUGE, -1),
    of(Kind::String, "xs:normalizedString"),
    of(Kind::String, "xs:token"),
    of(Kind::String, "xs:language"),
    of(Kind::String, "xs:NMTOKEN"),
    of(Kind::String, "xs:Name"),
    of(Kind::String, "xs:NCName"),
    of(Kind::String, "xs:ID"),
    of(Kind::String, "xs:IDREF"),
    of(Kind::String, "xs:ENTITY"),
];

impl Type {
    /// Any type, each as likely as the next.
    pub(crate) fn any(draw: &mut Draw) -> &'static Self {
        &TYPES[draw.below(TYPES.len())]
    }

    /// Any type, the likelier the more edges it has.
    pub(crate) fn weighted(draw: &mut Draw) -> &'static Self {
        let kind = choose! { draw;
            8 => draw.pick(Kind::NUMBERS),
            2 => Kind::String,
            4 if draw.uses("dates") => draw.pick(&[Kind::DateTime, Kind::Date, Kind::Time, Kind::Duration]),
            6 => TYPES[draw.below(BASES)].kind,
        };
        kind.member(draw)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

#[test]
fn each_kind_finds_its_base() {
    assert!(TYPES[..BASES].iter().all(|ty| ty.kind.base() == ty));
    assert!(TYPES[BASES..BASES + INTEGERS].iter().all(|ty| ty.kind == Kind::Integer));
    assert!(TYPES[BASES + INTEGERS..].iter().all(|ty| ty.kind == Kind::String));
}
