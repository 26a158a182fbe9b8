//! Rules of the `xs:` types: lexical forms, casts, arithmetic and comparison.

use super::{PROBES, page, rules};

const CASTING: &str = page!("xquery/type-casting-rules-in-xquery");
const RANGES: &str = page!("relational-databases/xml/values-for-xsd-simpletype-declarations");
const COMPARISONS: &str = page!("xquery/comparison-expressions-xquery");
const ROUND: &str = page!("xquery/numeric-values-functions-round");

rules! { Atomic:
    /// A cast is allowed where the casting matrix joins the primitive ancestors of the two types.
    CAST_MATRIX = "cast.allowed.primitive-to-primitive", Documented(CASTING);
    /// A value cast to a derived type must lie within that type.
    CAST_TO_DERIVED = "cast.allowed.primitive-to-own-derived", Documented(CASTING);
    /// No value can be cast to `xs:QName`.
    NO_CAST_TO_QNAME = "cast.unsupported.to-qname", Documented(CASTING),
        w3c: "A string literal or a QName can.";
    /// An `xs:QName` cannot be cast to any type.
    NO_CAST_FROM_QNAME = "cast.unsupported.from-qname", Documented(CASTING),
        w3c: "It can be cast to the string types and to `xs:untypedAtomic`.";
    /// An `xs:dateTime` or `xs:date` cannot be cast to another date or time type.
    NO_CAST_BETWEEN_DATES = "cast.unsupported.between-date-types", Observed(PROBES),
        w3c: "The cast keeps the parts that the two types share.";

    /// Text is read as schema validation would read it for the target type.
    TEXT_AS_VALIDATION = "cast.from-string.as-validation", Documented(CASTING);
    /// Before text is read, its white space is kept, replaced or collapsed as the target type says.
    WHITESPACE_FACET = "cast.from-string.whitespace", Documented(CASTING);
    /// A value is written in its canonical form, not as it was spelled.
    CANONICAL_TEXT = "cast.to-string.canonical", Documented(CASTING);
    /// Binary values are read and written in base64 or in upper-case hexadecimal, as their type says.
    BINARY_TEXT = "cast.binary.text", Documented(CASTING);

    /// A floating-point zero is written `0.0E0`, or `-0.0E0`.
    ZERO_IS_SCIENTIFIC = "cast.double-to-string.zero", Documented(CASTING),
        w3c: "It is written `0`, or `-0`.";
    /// A floating-point magnitude from 1.0E-6 up to, but not including, 1.0E6 is written without an exponent.
    PLAIN_NOTATION = "cast.double-to-string.plain", Documented(CASTING);
    /// A floating-point magnitude of 1.0E6 or more is written in scientific notation.
    LARGE_IS_SCIENTIFIC = "cast.double-to-string.scientific", Documented(CASTING);
    /// A floating-point magnitude below 1.0E-6 is written in scientific notation.
    SMALL_IS_SCIENTIFIC = "cast.double-to-string.scientific-small", Documented(CASTING);
    /// An `xs:double` is written with at most 15 significant digits.
    DOUBLE_DIGITS = "cast.double-to-string.digits", Observed(PROBES),
        w3c: "It is written with as many digits as it needs to be read back.";
    /// An `xs:float` is written with at most 7 significant digits.
    FLOAT_DIGITS = "cast.float-to-string.digits", Observed(PROBES),
        w3c: "It is written with as many digits as it needs to be read back.";

    /// A cast between numeric types maps the value directly, and may lose precision.
    NUMERIC_CAST = "cast.numeric.direct", Documented(CASTING);
    /// A cast to an integer type drops the fraction.
    INTEGER_CAST_TRUNCATES = "cast.numeric.truncates", Observed(PROBES);
    /// A number cast to `xs:boolean` is true unless it is zero, and a Boolean cast to a number is 1 or 0.
    BOOLEAN_CAST = "cast.numeric.boolean", Observed(PROBES);
    /// A number too large for `xs:float` is cast to `INF` or `-INF`.
    OVERFLOW_TO_INFINITY = "cast.numeric.overflow-to-inf", Documented(CASTING);
    /// A number too close to zero for the target type is cast to zero, which keeps its sign in `xs:float`.
    UNDERFLOW_TO_ZERO = "cast.numeric.underflow-to-zero", Documented(CASTING);
    /// There is no NaN: neither text nor arithmetic yields it.
    NO_NAN = "cast.limit.no-nan", Documented(CASTING),
        w3c: "NaN is a value of `xs:float` and `xs:double`.";
    /// Text for a number too large for `xs:float` or `xs:double` is no value of that type.
    FLOATING_RANGE = "range.double", Documented(RANGES),
        w3c: "It is read as `INF` or `-INF`.";

    /// A decimal or an integer has at most 28 digits before the point.
    DECIMAL_RANGE = "range.decimal", Documented(RANGES),
        w3c: "A processor may keep any number of digits.";
    /// A decimal is rounded to ten places, halves away from zero.
    DECIMAL_SCALE = "range.decimal.scale", Observed(PROBES),
        w3c: "A processor keeps at least 18 digits.";
    /// A cast rounds a decimal's eleventh place as a literal does, and does not cut it off.
    CAST_ROUNDS_DECIMAL = "range.decimal.cast-rounds", Assumed;
    /// An `xs:anyURI` has at most 4000 characters.
    URI_LENGTH = "range.any-uri", Documented(RANGES),
        w3c: "It has any length.";
    /// The year of an `xs:date` or `xs:dateTime` is not negative.
    NO_NEGATIVE_YEAR = "cast.limit.negative-year", Documented(CASTING),
        w3c: "It may be.";
    /// A year has at most four digits.
    YEAR_RANGE = "range.date.year", Documented(RANGES),
        w3c: "It may have more.";
    /// The seconds of a time are rounded to seven places.
    TIME_PRECISION = "range.datetime.fraction", Documented(RANGES),
        w3c: "A processor may keep more.";
    /// A date or time keeps its zone, and a zero offset is written `Z`.
    ZONE_KEPT = "range.zone.kept", Documented(RANGES);
    /// An `xs:date` or `xs:time` needs no zone.
    ZONE_OPTIONAL = "cast.date.zone-optional", Observed(PROBES),
        docs: "Text without a zone is invalid.";
    /// `24:00:00` is `00:00:00`, in an `xs:dateTime` on the next day.
    END_OF_DAY = "cast.time.end-of-day", Observed(PROBES);
    /// The years of a duration are below 2^31, and its other fields at most 9999.
    DURATION_RANGE = "range.duration.fields", Documented(RANGES),
        w3c: "No field has a limit of its own.";
    /// The seconds of a duration are rounded to three places.
    DURATION_PRECISION = "range.duration.fraction", Documented(RANGES),
        w3c: "A processor may keep more.";
    /// A duration's fields carry over: twelve months are written as a year, and 24 hours as a day.
    DURATION_CARRIES = "cast.duration.carries", Assumed;

    /// Numbers of two types meet at the later of integer, decimal, float and double.
    PROMOTION = "cast.promote.numeric", Documented(CASTING);
    /// Integers and decimals are computed exactly, not in floating point.
    EXACT_ARITHMETIC = "arith.decimal.exact", Observed(PROBES);
    /// A quotient of decimals or integers is cut off after six places.
    QUOTIENT_SCALE = "arith.decimal.quotient-scale", Observed(PROBES),
        w3c: "It has at least 18 digits.";
    /// A product of decimals is rounded to six places.
    PRODUCT_SCALE = "arith.decimal.product-scale", Observed(PROBES),
        w3c: "It is exact.";
    /// An average of decimals or integers is cut off after ten places.
    AVERAGE_SCALE = "fn.avg.scale", Observed(PROBES),
        w3c: "It is the sum divided by the count, with at least 18 digits.";
    /// `round` sends a half toward positive infinity.
    ROUND_HALF_UP = "fn.round.half-up", Documented(ROUND);
    /// `round` gives positive zero for a floating-point number from -0.5 to -0.
    ROUND_TO_POSITIVE_ZERO = "fn.round.no-negative-zero", Documented(ROUND),
        w3c: "It gives negative zero.";

    /// Strings are compared by code point, whatever the collation.
    CODE_POINT_ORDER = "compare.string.code-points", Documented(COMPARISONS);
    /// Against a date or time that has a zone, one that has none counts as UTC.
    IMPLICIT_ZONE = "compare.date.implicit-zone", Assumed;
}
