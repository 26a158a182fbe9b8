//! Rules of parsing and serializing `xml` values.

use super::{CAPTURES, PROBES, page, rules};

const CONVERT: &str = page!("t-sql/functions/cast-and-convert-transact-sql");
const INSTANCES: &str = page!("relational-databases/xml/create-instances-of-xml-data");
const MESSAGES: &str = page!("relational-databases/errors-events/database-engine-events-and-errors");
const RETRIEVAL: &str = page!("relational-databases/xml/retrieve-and-query-xml-data");
const SERIALIZATION: &str = page!("relational-databases/xml/define-the-serialization-of-xml-data");
const TYPED_AND_UNTYPED: &str = page!("relational-databases/xml/compare-typed-xml-to-untyped-xml");
const XML_TYPE: &str = page!("relational-databases/xml/xml-data-type-and-columns-sql-server");

rules! { Xml:
    /// Input that is not well formed is refused, with the line and character of the offender, or
    /// of the last character if the input ran out.
    WELL_FORMED = "parse.well-formed", Observed(CAPTURES);
    /// A fault in the markup that no recording shows gets the number whose text describes it best.
    UNRECORDED_FAULT = "parse.error.unrecorded", Assumed;
    /// A value may have any number of top-level elements, and text beside them.
    FRAGMENTS = "parse.fragments", Documented(TYPED_AND_UNTYPED);
    /// Beyond the letters of the Basic Multilingual Plane, names follow the fifth edition of XML 1.0.
    FIFTH_EDITION_NAMES = "parse.names.fifth-edition", Assumed;
    /// Once a start tag is complete, its namespace declarations are checked, then its prefix, then
    /// each attribute's prefix and uniqueness; a fault is reported at the tag's `>`.
    START_TAG_CHECKS = "parse.start-tag.checks", Observed(PROBES);
    /// A start tag's namespace declarations move before its attributes.
    DECLARATIONS_FIRST = "parse.start-tag.declarations-first", Observed(PROBES);
    /// Character references and the five predefined entities are replaced by their characters.
    REFERENCES = "parse.references", Observed(PROBES);
    /// A CDATA section becomes part of the text around it.
    CDATA_IS_TEXT = "parse.cdata", Observed(PROBES);
    /// A literal CR LF or CR becomes LF.
    LINE_ENDS = "parse.line-ends", Observed(PROBES);
    /// A literal tab or line end in an attribute value becomes a space.
    ATTRIBUTE_NORMALIZATION = "parse.attribute-normalization", Observed(CAPTURES);
    /// A processing instruction is kept, without the white space before its data.
    INSTRUCTIONS_KEPT = "parse.kept.instructions", Documented(RETRIEVAL);
    /// The XML declaration is dropped.
    DECLARATION_DROPPED = "parse.lost.declaration", Documented(RETRIEVAL);
    /// A document type declaration is error 6359 in styles 0 and 1.
    NO_DTD = "parse.style0.no-dtd", Documented(CONVERT);

    /// Text that is all white space is dropped.
    SPACE_DROPPED = "parse.space.dropped", Documented(INSTANCES),
        w3c: "It is kept.";
    /// White space is not dropped if any of it is written as a reference or in a CDATA section.
    SPACE_MARKED = "parse.space.insignificant", Documented(INSTANCES);
    /// White space is kept where `xml:space="preserve"` is in force.
    SPACE_PRESERVED = "parse.space.preserve", Documented(INSTANCES);
    /// Style 1 keeps white space, as if `xml:space="preserve"` were the default.
    STYLE_KEEPS_SPACE = "parse.style1.space", Documented(CONVERT);
    /// Where white space is kept, that outside all elements is kept too, as text nodes.
    TOP_LEVEL_SPACE = "parse.space.top-level", Observed(PROBES),
        w3c: "White space around the root element is no part of a document.";
    /// An `xml:space` other than `preserve` or `default` is error 6321, though 9463 would fit too.
    XML_SPACE_CHECKED = "parse.error.xml-space", Disputed(MESSAGES),
        w3c: "A parser may ignore the attribute.";

    /// A byte order mark at the start is dropped, and says what the encoding is.
    BYTE_ORDER_MARK = "parse.byte-order-mark", Documented(INSTANCES);
    /// A declared encoding must be known (9401), and as wide as the source: two bytes for
    /// `nvarchar`, one for `varchar` (9402).
    ENCODING_FITS_SOURCE = "parse.encoding.conflict", Observed(CAPTURES);
    /// The bytes of a `varchar` or `varbinary` are read in the encoding that they declare.
    DECLARED_ENCODING = "parse.encoding.declared", Documented(INSTANCES);
    /// Binary input that neither marks nor declares its encoding is UTF-8.
    BINARY_IS_UTF8 = "parse.varbinary.default-utf8", Documented(INSTANCES);
    /// Binary input that begins with a UTF-16 `<` is UTF-16, even without a byte order mark.
    UNMARKED_UTF16 = "parse.varbinary.utf16-without-bom", Observed(PROBES),
        docs: "UTF-16 needs a byte order mark.";

    /// Elements nest at most 128 levels deep; more is error 6335.
    DEPTH_LIMIT = "xml.limit.depth", Documented(XML_TYPE),
        w3c: "There is no limit.";
    /// The attributes and the text of an element count as a level of their own.
    LEAVES_ARE_A_LEVEL = "xml.limit.depth.leaves", Observed(PROBES),
        docs: "Only elements count.";

    /// An element without content is written `<a/>`.
    EMPTY_ELEMENT = "serialize.structure.empty-element", Documented(RETRIEVAL);
    /// A space follows the target of a processing instruction that has no data, as in `<?p ?>`, unless a query
    /// constructed it.
    SPACE_AFTER_TARGET = "serialize.structure.instruction-space", Observed(PROBES),
        w3c: "It is written `<?p?>`.";
    /// `&`, `<` and `>` are always written as entities, and so is `"` in an attribute value.
    MARKUP_ESCAPED = "serialize.entitize.for-well-formedness", Documented(SERIALIZATION);
    /// CR is written as a character reference, and so are tab and LF in an attribute value.
    NORMALIZED_ESCAPED = "serialize.entitize.for-round-trip", Documented(SERIALIZATION);
    /// The reference to a tab, LF or CR has two digits: `&#x09;`, `&#x0A;`, `&#x0D;`.
    TWO_DIGIT_REFERENCES = "serialize.entitize.two-digits", Observed(CAPTURES),
        w3c: "It is usually written without the zero.",
        docs: "It has one digit: `&#x9;`, `&#xA;`, `&#xD;`.";
    /// A cast writes a surrogate pair as one reference of eight digits, such as `&#x00010300;`,
    /// though SQL Server 2025 is reported to leave it as it is.
    PAIRS_ESCAPED = "serialize.entitize.surrogate-pair", Disputed(SERIALIZATION),
        w3c: "The character is written as itself.";
    /// An `xml` value that goes to a client keeps its surrogate pairs.
    CLIENT_KEEPS_PAIRS = "serialize.entitize.surrogate-server-only", Documented(SERIALIZATION);
    /// The last character of a text node that is all white space is written as a reference.
    SPACE_PROTECTED = "serialize.whitespace.protect", Documented(SERIALIZATION),
        w3c: "It is written as itself.";
    /// White space that holds a CR gets no further reference.
    CR_PROTECTS = "serialize.whitespace.carriage-return", Observed(PROBES);
    /// Style 1 leaves white space unprotected.
    STYLE_LIFTS_PROTECTION = "serialize.style1.no-protection", Documented(SERIALIZATION);
}
