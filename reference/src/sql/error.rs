//! The errors of conversions and operators.

use crate::fault::server_errors;

type Name = &'static str;

server_errors! {
    pub(crate) enum SqlError {
        206 TypeClash { from: String, to: String } = "Operand type clash: {from} is incompatible with {to}",
        220 IntegerOverflow { to: Name, value: i128 } = "Arithmetic overflow error for data type {to}, value = {value}.",
        232 FloatOverflow { to: Name, value: f64 } = "Arithmetic overflow error for type {to}, value = {value:.6}.",
        234 MoneyTooLong { to: Name } = "There is insufficient result space to convert a money value to {to}.",
        235 MoneySyntax = "Cannot convert a char value to money. The char value has incorrect syntax.",
        237 MoneyTooLarge { to: Name } = "There is insufficient result space to convert a money value to {to}.",
        241 DateSyntax = "Conversion failed when converting date and/or time from character string.",
        242 DateOutOfRange { from: Name, to: Name } =
            "The conversion of a {from} data type to a {to} data type resulted in an out-of-range value.",
        244 TextOverflowsSmallInteger { from: Name, text: String, bytes: u8 } =
            "The conversion of the {from} value '{text}' overflowed an INT{bytes} column. Use a larger integer column.",
        245 IntegerSyntax { from: Name, text: String, to: Name } =
            "Conversion failed when converting the {from} value '{text}' to data type {to}.",
        248 TextOverflowsInt { from: Name, text: String } =
            "The conversion of the {from} value '{text}' overflowed an int column.",
        257 NeedsExplicitConversion { from: String, to: String } =
            "Implicit conversion from data type {from} to {to} is not allowed. Use the CONVERT function to run this query.",
        281 BadDateStyle { style: i32, from: Name } =
            "{style} is not a valid style number when converting from {from} to a character string.",
        292 SmallMoneyTooLong { to: Name } = "There is insufficient result space to convert a smallmoney value to {to}.",
        293 SmallMoneySyntax = "Cannot convert char value to smallmoney. The char value has incorrect syntax.",
        295 SmallDateTimeSyntax = "Conversion failed when converting character string to smalldatetime data type.",
        305 XmlNotComparable = "The XML data type cannot be compared or sorted, except when using the IS NULL operator.",
        402 IncompatibleOperands { left: String, right: String, operator: Name } =
            "The data types {left} and {right} are incompatible in the {operator} operator.",
        527 DifferentCollections = "Implicit conversion between XML types constrained by different XML schema collections is not allowed. Use the CONVERT function to run this query.",
        529 NoConversion { from: String, to: String } = "Explicit conversion from data type {from} to {to} is not allowed.",
        6354 TargetTooSmall = "Target string size is too small to represent the XML instance",
        6355 NotInCodePage = "Conversion of one or more characters from XML to target collation impossible",
        6358 BadStyleToXml { style: i32 } = "{style} is not a valid style number when converting to XML.",
        6360 BadStyleFromXml { style: i32 } = "{style} is not a valid style number when converting from XML.",
        8114 Unconvertible { from: Name, to: Name } = "Error converting data type {from} to {to}.",
        8115 Overflow { from: Name, to: Name } = "Arithmetic overflow error converting {from} to data type {to}.",
        8117 InvalidOperand { operand: String, operator: Name } =
            "Operand data type {operand} is invalid for {operator} operator.",
        8134 DivisionByZero = "Divide by zero error encountered.",
        8169 GuidSyntax = "Conversion failed when converting from a character string to uniqueidentifier.",
        8170 GuidTooLong = "Insufficient result space to convert uniqueidentifier value to char.",
        9809 BadBinaryStyle { style: i32, from: Name, to: Name } =
            "The style {style} is not supported for conversions from {from} to {to}.",
    }
}

impl SqlError {
    /// The overflow whose message does not name the source type.
    pub(crate) fn overflow(to: super::Type) -> Self {
        Self::Overflow { from: "expression", to: to.family() }
    }
}
