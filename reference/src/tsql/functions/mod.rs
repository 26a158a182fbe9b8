//! The scalar functions, each declared once with its signature.

mod like;
mod text;

use super::error::BindError;
use super::plan::{Expr, Kind};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::sql::{Comparison, Scalar, Size, Type, Value};

/// Room for any number, date or GUID as text.
const LONGEST_PRINTED: usize = 41;

/// What an argument is converted to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parameter {
    Text,
    TextOrBinary,
    /// Text from whatever converts to it implicitly.
    Printable,
    Integer,
    Any,
}

pub(super) struct Function {
    pub(super) name: &'static str,
    /// The last one repeats.
    parameters: &'static [Parameter],
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) result: fn(&[Expr], &Context) -> Result<Type>,
    body: Body,
    /// Whether the body is called even though an argument is NULL.
    takes_null: bool,
}

type Body = fn(&Call) -> Result<Value>;

struct Call<'a> {
    arguments: &'a [Scalar],
    result: Type,
    cx: &'a Context,
}

use Parameter::{Any, Integer, Printable, Text, TextOrBinary};

static FUNCTIONS: &[Function] = &[
    function("ascii", &[Text], |_, _| Ok(Type::Int), text::ascii),
    function("char", &[Integer], |_, _| Ok(Type::Char(Size::Fixed(1))), text::character),
    Function { least: 2, ..function("charindex", &[Text, Text, Integer], position, text::index_of) },
    Function { least: 2, most: 254, takes_null: true, ..function("concat", &[Printable], joined, text::concat) },
    function("datalength", &[Any], position, data_length),
    function("left", &[Text, Integer], part, text::left),
    function("len", &[TextOrBinary], position, text::length),
    function("lower", &[Text], part, |call| text::recase(call, char::to_lowercase)),
    function("ltrim", &[Text], part, |call| text::trim(call, true, false)),
    function("nchar", &[Integer], |_, _| Ok(Type::NChar(Size::Fixed(1))), text::character),
    Function { takes_null: true, ..function("nullif", &[Any, Any], null_if_type, null_if) },
    function("replace", &[Text, Text, Text], grown, text::replace),
    function("replicate", &[Text, Integer], grown, text::replicate),
    function("right", &[Text, Integer], part, text::right),
    function("rtrim", &[Text], part, |call| text::trim(call, false, true)),
    function("space", &[Integer], |_, _| Ok(Type::Char(Size::Varying(Type::MAX_BYTES))), text::space),
    function("substring", &[TextOrBinary, Integer, Integer], part, text::substring),
    function("trim", &[Text], part, |call| text::trim(call, true, true)),
    function("unicode", &[Text], |_, _| Ok(Type::Int), text::unicode),
    function("upper", &[Text], part, |call| text::recase(call, char::to_uppercase)),
];

/// The predicate, as a function whose value is a bit.
pub(super) static LIKE: Function =
    Function { least: 2, ..function("like", &[Text, Text, Text], |_, _| Ok(Type::Bit), like::holds) };

const fn function(
    name: &'static str,
    parameters: &'static [Parameter],
    result: fn(&[Expr], &Context) -> Result<Type>,
    body: Body,
) -> Function {
    Function { name, parameters, least: parameters.len(), most: parameters.len(), result, body, takes_null: false }
}

/// The function with this name in lower case.
pub(super) fn find(name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.name == name)
}

impl Function {
    pub(super) fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.parameters.iter().chain(self.parameters.last().into_iter().cycle()).copied()
    }

    pub(super) fn call(&self, arguments: &[Scalar], result: Type, cx: &Context) -> Result<Value> {
        if !self.takes_null && arguments.iter().any(|argument| argument.value.is_null()) {
            return Ok(Value::Null);
        }
        cx.spend_on_bytes(arguments.iter().map(|argument| 16 + argument.value.bytes()).sum())?;
        (self.body)(&Call { arguments, result, cx })
    }
}

impl Parameter {
    pub(super) fn is_text(self) -> bool {
        !matches!(self, Integer | Any)
    }

    /// The type in which an argument is passed, unless it is refused.
    pub(super) fn type_for(self, argument: Type, is_national: bool) -> Option<Type> {
        let family = if is_national { Type::NVARCHAR_MAX } else { Type::Char(Size::Max) };
        match (self, argument) {
            (Any, _) | (TextOrBinary, Type::Binary(_)) => Some(argument),
            (_, Type::Xml(_)) if self != Printable => None,
            (Integer, _) => Some(Type::BigInt),
            _ => Some(family.varying(argument.size().map_or(Some(LONGEST_PRINTED), Size::bound))),
        }
    }
}

impl Call<'_> {
    fn integer(&self, index: usize) -> i64 {
        self.arguments.get(index).and_then(|argument| argument.value.as_integer()).unwrap_or(0)
    }

    /// The most units that the result's type holds.
    fn room(&self) -> Option<usize> {
        self.result.size().and_then(Size::bound)
    }

    /// Charges a result of so many bytes, before it is made.
    fn reserve(&self, bytes: usize) -> Result<(), Limit> {
        Limit::VALUE_SIZE.check(bytes)?;
        self.cx.spend_on_bytes(bytes)
    }
}

fn bound(argument: &Expr) -> Option<usize> {
    argument.ty.size().and_then(Size::bound)
}

fn position(arguments: &[Expr], _: &Context) -> Result<Type> {
    Ok(if arguments.iter().any(|argument| argument.ty.size() == Some(Size::Max)) { Type::BigInt } else { Type::Int })
}

fn part(arguments: &[Expr], _: &Context) -> Result<Type> {
    Ok(arguments[0].ty.varying(bound(&arguments[0])))
}

fn grown(arguments: &[Expr], _: &Context) -> Result<Type> {
    Ok(arguments[0].ty.varying(bound(&arguments[0]).map(|_| usize::MAX)))
}

fn joined(arguments: &[Expr], _: &Context) -> Result<Type> {
    Ok(arguments[0].ty.varying(arguments.iter().map(bound).sum()))
}

fn null_if_type(arguments: &[Expr], cx: &Context) -> Result<Type> {
    if matches!(arguments[0].kind, Kind::Constant(Value::Null)) {
        return Err(BindError::NullIfOfNull.into());
    }
    Comparison::Equal.check(arguments[0].ty, arguments[1].ty, cx).map(|()| arguments[0].ty)
}

fn null_if(call: &Call) -> Result<Value> {
    let (first, second) = (&call.arguments[0], &call.arguments[1]);
    let is_equal = Comparison::Equal.holds(first.clone(), second.clone(), call.cx)? == Some(true);
    Ok(if is_equal { Value::Null } else { first.value.clone() })
}

fn data_length(call: &Call) -> Result<Value> {
    let Scalar { value, ty } = &call.arguments[0];
    let time = |digits: u8| 3 + usize::from(digits.saturating_sub(1) / 2).min(2);
    let bytes = match (value, *ty) {
        (Value::Text(text), _) => text.len() * if ty.is_national() { 2 } else { 1 },
        (Value::Binary(bytes), _) => bytes.len(),
        (_, Type::Bit | Type::TinyInt) => 1,
        (_, Type::SmallInt) => 2,
        (_, Type::Date) => 3,
        (_, Type::Int | Type::SmallMoney | Type::Real | Type::SmallDateTime) => 4,
        (_, Type::BigInt | Type::Money | Type::Float | Type::DateTime) => 8,
        (_, Type::Time(digits)) => time(digits),
        (_, Type::DateTime2(digits)) => time(digits) + 3,
        (_, Type::DateTimeOffset(digits)) => time(digits) + 5,
        // It depends on the storage format.
        _ => return Err(Fault::unsupported(format!("DATALENGTH of {}", ty.name()))),
    };
    Ok(Value::integer(bytes as u64))
}
