//! Rules of SQL values, their conversions and the script language.

use super::{CAPTURES, PROBES, page, rules};

const CONVERT: &str = page!("t-sql/functions/cast-and-convert-transact-sql");
const COLLATIONS: &str = page!("relational-databases/collations/collation-and-unicode-support");
const DATETIME: &str = page!("t-sql/data-types/datetime-transact-sql");
const SERIALIZATION: &str = page!("relational-databases/xml/define-the-serialization-of-xml-data");

rules! { Sql:
    /// `xml` becomes a string or binary type only by CAST or CONVERT; an assignment is error 257.
    XML_NEEDS_EXPLICIT_CAST = "serialize.applies.explicit", Observed(CAPTURES),
        docs: "An implicit conversion serializes the value too.";
    /// A binary target receives a byte order mark and little-endian UTF-16.
    XML_AS_BINARY = "serialize.varbinary.bom", Documented(SERIALIZATION);
    /// A `varchar` or `char` target receives the text in its code page; a character that has no
    /// place there is error 6355.
    XML_IN_CODE_PAGE = "serialize.varchar.code-page", Documented(SERIALIZATION);
    /// A character that the code page lacks becomes its look-alike, if Windows has one for it.
    XML_BEST_FIT = "serialize.varchar.best-fit", Observed(PROBES),
        docs: "The conversion fails.";
    /// A target that is too short for the serialized value is error 6354.
    XML_IS_NEVER_TRUNCATED = "serialize.error.too-small", Documented(SERIALIZATION);
    /// A style outside 0 to 3 in a conversion to `xml` is error 6358.
    UNKNOWN_STYLE_TO_XML = "parse.style.other", Observed(PROBES),
        docs: "Any other style acts as style 0.";
    /// A style other than 0 and 1 in a conversion from `xml` is error 6360.
    UNKNOWN_STYLE_FROM_XML = "serialize.error.bad-style", Assumed,
        docs: "Any other style acts as style 0.";

    /// Each numeric type reads its own syntax from text, and has its own errors for the rest.
    NUMBER_FROM_TEXT = "convert.text-to-number", Observed(CAPTURES);
    /// A float or real is written with at most 6 digits in style 0, with 8 in style 1, 16 in style
    /// 2 and 17 in style 3.
    FLOAT_STYLES = "convert.float-to-text", Documented(CONVERT);
    /// Money is written with two decimals, with commas as well in style 1, and with four decimals
    /// in styles 2 and 126.
    MONEY_STYLES = "convert.money-to-text", Documented(CONVERT);
    /// Dates and times are read in ISO 8601, as digits alone, with the month's name, or with
    /// separators in the order that the style gives.
    DATETIME_FROM_TEXT = "convert.text-to-datetime", Documented(DATETIME);
    /// The style decides how a date or time is written: by default 0 for `datetime` and
    /// `smalldatetime`, and 121 for the other types.
    DATETIME_STYLES = "convert.datetime-to-text", Documented(CONVERT);
    /// A `datetime` is rounded to 1/300 of a second.
    DATETIME_ROUNDING = "convert.datetime-rounding", Documented(DATETIME);
    /// Text that is too long for a character type is cut without an error.
    TEXT_IS_TRUNCATED = "convert.text-truncated", Documented(CONVERT);
    /// SQL compares strings under `SQL_Latin1_General_CP1_CI_AS`: accents count, but case and
    /// trailing blanks do not.
    DEFAULT_COLLATION = "script.collation", Documented(COLLATIONS);
}
