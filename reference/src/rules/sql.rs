//! Rules of SQL values, their conversions and the script language.

use super::{CAPTURES, PROBES, page, rules};

const CONVERT: &str = page!("t-sql/functions/cast-and-convert-transact-sql");
const COLLATIONS: &str = page!("relational-databases/collations/collation-and-unicode-support");
const DATETIME: &str = page!("t-sql/data-types/datetime-transact-sql");
const RETRIEVAL: &str = page!("relational-databases/xml/retrieve-and-query-xml-data");
const XML_TYPE: &str = page!("relational-databases/xml/xml-data-type-and-columns-sql-server");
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
    /// Beyond Latin-1, a letter or sign equals only itself and its other case.
    OTHER_CHARACTERS_DIFFER = "script.collation.other-characters", Assumed;
    /// A style that is NULL makes the result NULL.
    NULL_STYLE = "parse.style.null", Documented(CONVERT);
    /// TRY_CAST and TRY_CONVERT give NULL where the conversion fails, but not where validation does.
    TRY_GIVES_NULL = "convert.try", Observed(PROBES);
    /// `xml` values cannot be compared, sorted or made distinct.
    XML_IS_NOT_COMPARABLE = "xml.limit.no-compare", Documented(XML_TYPE);

    /// A batch is compiled before any of it runs, except for statements on tables that do not exist yet.
    BATCH_COMPILED_WHOLE = "script.compiled-whole", Observed(PROBES);
    /// Where TOP or an assignment depends on an order that the query leaves open, rows come in the
    /// order of their insertion.
    ROW_ORDER = "script.row-order", Assumed;
    /// A T-SQL error that no recording shows has the number and text that the server is believed to give.
    SCRIPT_ERROR_CHOICE = "script.error.number", Assumed;

    /// The methods' names are case-sensitive, and only `nodes` is a table source; any other use is error 227.
    METHOD_NAMES = "method.names", Observed(CAPTURES);
    /// A method's arguments must be string literals.
    METHOD_ARGUMENTS_ARE_LITERALS = "method.literal-arguments", Observed(PROBES);
    /// A method of a NULL value gives NULL.
    NULL_RECEIVER = "method.null-receiver", Observed(CAPTURES);
    /// The methods fail with error 1934 unless the ANSI options, CONCAT_NULL_YIELDS_NULL and
    /// QUOTED_IDENTIFIER are on and NUMERIC_ROUNDABORT is off.
    METHODS_NEED_OPTIONS = "xml.limit.set-options", Documented(RETRIEVAL);
    /// `value()` takes any built-in type but `xml`, `text`, `ntext`, `image`, `sql_variant` and the CLR types.
    VALUE_TYPES = "method.value.types", Observed(CAPTURES);
    /// `value()` converts its item's text, without entitization, as if it were an `nvarchar`.
    VALUE_CONVERTS_TEXT = "serialize.value.not-entitized", Observed(CAPTURES);
    /// For a binary type `value()` decodes Base64, and gives NULL for anything else.
    VALUE_DECODES_BASE64 = "method.value.base64", Observed(PROBES);
    /// For a binary type `value()` takes an `xs:hexBinary` or `xs:base64Binary` item as its bytes.
    VALUE_KEEPS_BYTES = "method.value.binary-item", Assumed;
    /// Each row of `nodes()` refers to a node of the original value, from which `..` and `/` still lead up.
    NODES_ARE_REFERENCES = "method.nodes.references", Observed(PROBES);
    /// The column of `nodes()` can only be given to a method or tested for NULL.
    NODES_ONLY_FOR_METHODS = "method.nodes.column", Observed(CAPTURES);
    /// `sql:variable` and `sql:column` name a variable or column that is in scope at the call.
    SQL_NAMES = "method.sql-names", Observed(PROBES);
    /// A SQL value enters a query as the nearest XML Schema type, a date or time with all its
    /// fraction digits, and NULL as the empty sequence.
    SQL_VALUES = "method.sql-values", Observed(PROBES);
    /// WITH XMLNAMESPACES acts as a prolog before that of each query in its statement.
    WITH_XMLNAMESPACES = "method.with-xmlnamespaces", Observed(PROBES);
}
