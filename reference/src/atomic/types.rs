//! The hierarchy of the built-in atomic types.

use std::fmt;
use std::ops::RangeInclusive;

use super::Spacing;

macro_rules! types {
    ($($name:ident $printed:literal < $base:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Type { $($name),* }

        impl Type {
            /// Every type, each after its base and at the position of its discriminant.
            pub(crate) const ALL: &[Self] = &[$(Self::$name),*];

            /// The type that this one restricts. The root is its own base.
            #[inline]
            pub(crate) const fn base(self) -> Self {
                match self { $(Self::$name => Self::$base),* }
            }

            /// The name with its usual prefix.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$name => $printed),* }
            }
        }
    };
}

types! {
    AnyAtomic "xdt:anyAtomicType" < AnyAtomic,
    Untyped "xdt:untypedAtomic" < AnyAtomic,
    String "xs:string" < AnyAtomic,
    NormalizedString "xs:normalizedString" < String,
    Token "xs:token" < NormalizedString,
    Language "xs:language" < Token,
    NmToken "xs:NMTOKEN" < Token,
    Name "xs:Name" < Token,
    NcName "xs:NCName" < Name,
    Id "xs:ID" < NcName,
    IdRef "xs:IDREF" < NcName,
    Entity "xs:ENTITY" < NcName,
    Boolean "xs:boolean" < AnyAtomic,
    Decimal "xs:decimal" < AnyAtomic,
    Integer "xs:integer" < Decimal,
    NonPositiveInteger "xs:nonPositiveInteger" < Integer,
    NegativeInteger "xs:negativeInteger" < NonPositiveInteger,
    Long "xs:long" < Integer,
    Int "xs:int" < Long,
    Short "xs:short" < Int,
    Byte "xs:byte" < Short,
    NonNegativeInteger "xs:nonNegativeInteger" < Integer,
    UnsignedLong "xs:unsignedLong" < NonNegativeInteger,
    UnsignedInt "xs:unsignedInt" < UnsignedLong,
    UnsignedShort "xs:unsignedShort" < UnsignedInt,
    UnsignedByte "xs:unsignedByte" < UnsignedShort,
    PositiveInteger "xs:positiveInteger" < NonNegativeInteger,
    Float "xs:float" < AnyAtomic,
    Double "xs:double" < AnyAtomic,
    Duration "xs:duration" < AnyAtomic,
    DateTime "xs:dateTime" < AnyAtomic,
    Time "xs:time" < AnyAtomic,
    Date "xs:date" < AnyAtomic,
    GYearMonth "xs:gYearMonth" < AnyAtomic,
    GYear "xs:gYear" < AnyAtomic,
    GMonthDay "xs:gMonthDay" < AnyAtomic,
    GDay "xs:gDay" < AnyAtomic,
    GMonth "xs:gMonth" < AnyAtomic,
    HexBinary "xs:hexBinary" < AnyAtomic,
    Base64Binary "xs:base64Binary" < AnyAtomic,
    AnyUri "xs:anyURI" < AnyAtomic,
    QName "xs:QName" < AnyAtomic,
    Notation "xs:NOTATION" < AnyAtomic,
}

impl Type {
    /// The type with this local name in the XML Schema namespace.
    pub(crate) fn from_xs_name(local: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|ty| ty.name().strip_prefix("xs:") == Some(local))
    }

    #[inline]
    pub(crate) fn primitive(self) -> Self {
        if (Self::String..=Self::Entity).contains(&self) {
            Self::String
        } else if self.is_integer() {
            Self::Decimal
        } else {
            self
        }
    }

    /// Every type derives from itself.
    pub(crate) fn derives_from(mut self, ancestor: Self) -> bool {
        while self > ancestor {
            self = self.base();
        }
        self == ancestor
    }

    #[inline]
    pub(crate) fn is_numeric(self) -> bool {
        (Self::Decimal..=Self::Double).contains(&self)
    }

    #[inline]
    pub(crate) fn is_integer(self) -> bool {
        (Self::Integer..=Self::PositiveInteger).contains(&self)
    }

    /// Whether this is one of the date and time types.
    pub(crate) fn is_moment(self) -> bool {
        (Self::DateTime..=Self::GMonth).contains(&self)
    }

    /// Whether `lt` and `gt` apply.
    pub(crate) fn is_ordered(self) -> bool {
        (Self::Untyped..=Self::Double).contains(&self)
            || matches!(self, Self::DateTime | Self::Time | Self::Date | Self::AnyUri)
    }

    /// The type at which two numeric types meet.
    #[inline]
    pub(crate) fn promoted(self, other: Self) -> Self {
        if self.is_integer() && other.is_integer() { Self::Integer } else { self.primitive().max(other.primitive()) }
    }

    #[inline]
    pub(crate) fn spacing(self) -> Spacing {
        match self {
            Self::AnyAtomic | Self::Untyped | Self::String => Spacing::Preserve,
            Self::NormalizedString => Spacing::Replace,
            _ => Spacing::Collapse,
        }
    }

    /// The values of an integer type, where the ends of `i128` stand for no bound.
    pub(super) fn integer_range(self) -> RangeInclusive<i128> {
        let signed = |bits: u32| -(1 << (bits - 1))..=(1 << (bits - 1)) - 1;
        let unsigned = |bits: u32| 0..=(1 << bits) - 1;
        match self {
            Self::NonPositiveInteger => i128::MIN..=0,
            Self::NegativeInteger => i128::MIN..=-1,
            Self::Long => signed(64),
            Self::Int => signed(32),
            Self::Short => signed(16),
            Self::Byte => signed(8),
            Self::NonNegativeInteger => 0..=i128::MAX,
            Self::UnsignedLong => unsigned(64),
            Self::UnsignedInt => unsigned(32),
            Self::UnsignedShort => unsigned(16),
            Self::UnsignedByte => unsigned(8),
            Self::PositiveInteger => 1..=i128::MAX,
            _ => i128::MIN..=i128::MAX,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
