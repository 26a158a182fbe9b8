//! The names of data types.

use std::str::FromStr;

use super::Parser;
use super::lexer::Kind;
use crate::fault::{Fault, Result};
use crate::sql::{Opaque, Size, Type};
use crate::tsql::ast::{TypeName, folded};
use crate::tsql::error::SyntaxError;

const DEFAULT_CAST_LENGTH: u16 = 30;
const REAL_BITS: u32 = 24;
const FLOAT_BITS: u8 = 53;
const MOST_FRACTION_DIGITS: u8 = 7;

/// Where a type is named, which decides its default length and the errors.
#[derive(Clone, Copy)]
pub(super) enum TypeUse {
    Cast,
    /// Of the variable or column with this number.
    Declaration(usize),
}

/// The type that a whole string names, as the second argument of `value()` does.
pub(in crate::tsql) fn parse_type(text: &str) -> Option<Type> {
    let mut parser = Parser::new(text);
    match parser.type_name(TypeUse::Declaration(1)) {
        Ok(TypeName::Plain(ty)) if parser.is_at_end() => Some(ty),
        _ => None,
    }
}

/// The type that a name stands for without arguments.
fn by_name(name: &str, length: u16) -> Option<Type> {
    Some(match name {
        "xml" => Type::XML,
        "bit" => Type::Bit,
        "tinyint" => Type::TinyInt,
        "smallint" => Type::SmallInt,
        "int" | "integer" => Type::Int,
        "bigint" => Type::BigInt,
        "decimal" | "dec" | "numeric" => Type::Decimal { precision: 18, scale: 0 },
        "smallmoney" => Type::SmallMoney,
        "money" => Type::Money,
        "real" => Type::Real,
        "float" => Type::Float,
        "date" => Type::Date,
        "time" => Type::Time(MOST_FRACTION_DIGITS),
        "smalldatetime" => Type::SmallDateTime,
        "datetime" => Type::DateTime,
        "datetime2" => Type::DateTime2(MOST_FRACTION_DIGITS),
        "datetimeoffset" => Type::DateTimeOffset(MOST_FRACTION_DIGITS),
        "char" | "character" => Type::Char(Size::Fixed(length)),
        "varchar" => Type::Char(Size::Varying(length)),
        "text" => Type::Char(Size::Legacy),
        "nchar" => Type::NChar(Size::Fixed(length)),
        "nvarchar" => Type::NChar(Size::Varying(length)),
        "sysname" => Type::NChar(Size::Varying(128)),
        "ntext" => Type::NChar(Size::Legacy),
        "binary" => Type::Binary(Size::Fixed(length)),
        "varbinary" => Type::Binary(Size::Varying(length)),
        "image" => Type::Binary(Size::Legacy),
        "uniqueidentifier" => Type::Guid,
        "sql_variant" => Type::Opaque(Opaque::Variant),
        "hierarchyid" => Type::Opaque(Opaque::HierarchyId),
        "geometry" => Type::Opaque(Opaque::Geometry),
        "geography" => Type::Opaque(Opaque::Geography),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub(super) fn type_name(&mut self, usage: TypeUse) -> Result<TypeName<'a>> {
        let ty = self.bare_type(usage)?;
        if !self.token.is("(") {
            return Ok(TypeName::Plain(ty));
        }
        self.parenthesized(|p| if ty.is_xml() { p.typing() } else { p.type_arguments(ty, usage).map(TypeName::Plain) })
    }

    fn bare_type(&mut self, usage: TypeUse) -> Result<Type> {
        if self.eat_pair("double", "precision") {
            return Ok(Type::Float);
        }
        let is_national = self.eat("national");
        if self.eat("sys") {
            self.expect(".")?;
        }
        let length = if matches!(usage, TypeUse::Cast) { DEFAULT_CAST_LENGTH } else { 1 };
        let name = self.token.content();
        let Some(ty) = by_name(&folded(&name), length).filter(|_| self.token.kind != Kind::Text) else {
            return Err(match usage {
                _ if !self.is_at_name() => self.unexpected(),
                _ if matches!(&*folded(&name), "timestamp" | "rowversion" | "json" | "vector") => {
                    Fault::unsupported(format!("the type {name}"))
                }
                TypeUse::Cast => SyntaxError::UnknownCastType { name: name.into() }.into(),
                TypeUse::Declaration(number) => SyntaxError::UnknownType { number, name: name.into() }.into(),
            });
        };
        self.advance();
        let ty = if let (true, Type::Char(size)) = (is_national, ty) { Type::NChar(size) } else { ty };
        Ok(if self.eat("varying") { ty.with_size(Size::Varying(length)) } else { ty })
    }

    fn typing(&mut self) -> Result<TypeName<'a>> {
        let document = self.token.is("document");
        if document || self.token.is("content") {
            if self.peek().is(")") {
                return Err(self.unexpected());
            }
            self.advance();
        }
        Ok(TypeName::TypedXml { collection: self.path()?, document })
    }

    fn type_arguments(&mut self, ty: Type, usage: TypeUse) -> Result<Type> {
        if matches!(ty.size(), Some(Size::Varying(_))) && self.eat("max") {
            return Ok(ty.with_size(Size::Max));
        }
        let first: u32 = self.integer()?;
        let second: u32 = if matches!(ty, Type::Decimal { .. }) && self.eat(",") { self.integer()? } else { 0 };
        Ok(with_arguments(ty, first, second, usage)?)
    }

    pub(super) fn integer<T: FromStr>(&mut self) -> Result<T> {
        let number = self.token.text.parse().map_err(|_| self.unexpected())?;
        self.advance();
        Ok(number)
    }
}

fn with_arguments(ty: Type, first: u32, second: u32, usage: TypeUse) -> Result<Type, SyntaxError> {
    let (name, number) = (ty.name(), if let TypeUse::Declaration(number) = usage { Some(number) } else { None });
    let at_most = |most: u8| {
        let too_precise = SyntaxError::TooPrecise { number: number.unwrap_or(0), precision: first, most };
        u8::try_from(first).ok().filter(|&precision| precision <= most).ok_or(too_precise)
    };
    let fraction_digits = || at_most(MOST_FRACTION_DIGITS).map_err(|_| SyntaxError::BadScale { scale: first });
    let length = || match u16::try_from(first) {
        Ok(length) if length <= ty.longest() => Ok(length),
        Ok(..=Type::MAX_BYTES) if number.is_some() => Err(SyntaxError::NationalTooLong { size: first, name }),
        _ => Err(SyntaxError::TooLong { size: first, name, most: ty.longest() }),
    };
    match (ty, ty.size()) {
        (Type::Time(_), _) => fraction_digits().map(Type::Time),
        (Type::DateTime2(_), _) => fraction_digits().map(Type::DateTime2),
        (Type::DateTimeOffset(_), _) => fraction_digits().map(Type::DateTimeOffset),
        _ if first == 0 => Err(SyntaxError::ZeroLength),
        (Type::Float, _) => at_most(FLOAT_BITS).map(|_| if first <= REAL_BITS { Type::Real } else { Type::Float }),
        (Type::Decimal { .. }, _) if second > first => Err(SyntaxError::ScaleAbovePrecision),
        (Type::Decimal { .. }, _) => {
            at_most(Type::MAX_PRECISION).map(|precision| Type::Decimal { precision, scale: second as u8 })
        }
        (_, Some(Size::Fixed(_))) => length().map(|length| ty.with_size(Size::Fixed(length))),
        (_, Some(Size::Varying(_))) => length().map(|length| ty.with_size(Size::Varying(length))),
        _ => Err(number
            .map_or(SyntaxError::CastTypeTakesNoSize { name }, |number| SyntaxError::TypeTakesNoSize { number, name })),
    }
}
