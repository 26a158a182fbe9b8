//! Rules of SQLXML's XPath over annotated schemas.

use super::{page, rules};

macro_rules! queries {
    ($name:literal) => {
        concat!(page!("relational-databases/sqlxml-annotated-xsd-schemas-xpath-queries/"), $name, "-sqlxml-4-0")
    };
}

macro_rules! annotations {
    ($name:literal) => {
        concat!(page!("relational-databases/sqlxml-annotated-xsd-schemas-using/"), $name)
    };
}

const DATA_TYPES: &str = queries!("xpath-data-types");
const INTRODUCTION: &str = queries!("introduction-to-using-xpath-queries");
const LOCATION_PATH: &str = queries!("location-path/specifying-a-location-path");
const NODE_TEST: &str = queries!("location-path/specifying-a-node-test-in-the-location-path");
const PREDICATES: &str = queries!("location-path/specifying-selection-predicates-in-the-location-path");
const AXES: &str = queries!("samples/specifying-axes-in-xpath-queries");
const VARIABLES: &str = queries!("samples/specifying-xpath-variables-in-xpath-queries");

const COERCIONS: &str = annotations!("data-type-coercions-and-the-sql-datatype-annotation-sqlxml-4-0");
const CONSTANTS: &str = annotations!("creating-constant-elements-using-sql-is-constant-sqlxml-4-0");
const DEFAULT_MAPPING: &str =
    annotations!("default-mapping-of-xsd-elements-and-attributes-to-tables-and-columns-sqlxml-4-0");
const EXCLUDING: &str = annotations!("excluding-schema-elements-from-the-xml-document-using-sql-mapped");
const EXPLICIT_MAPPING: &str = annotations!("explicit-mapping-xsd-elements-and-attributes-to-tables-and-columns");
const HIDING: &str = annotations!("hiding-elements-and-attributes-by-using-sql-hide");
const KEYS: &str = annotations!("identifying-key-columns-using-sql-key-fields-sqlxml-4-0");
const LIMITS: &str = annotations!("filtering-values-using-sql-limit-field-and-sql-limit-value-sqlxml-4-0");
const PREFIXES: &str = annotations!("creating-valid-id-idref-and-idrefs-type-attributes-using-sql-prefix-sqlxml-4-0");
const RELATIONSHIPS: &str = annotations!("specifying-relationships-using-sql-relationship-sqlxml-4-0");
const TARGET_NAMESPACE: &str =
    annotations!("specifying-a-target-namespace-using-the-targetnamespace-attribute-sqlxml-4-0");
const XSD_TYPES: &str = annotations!("mapping-xsd-data-types-to-xpath-data-types-sqlxml-4-0");

const PADDING: &str = page!("t-sql/language-elements/string-comparison-assignment");
const PRECEDENCE: &str = page!("t-sql/statements/collation-precedence-transact-sql");

rules! { SqlXml:
    // The mapping.

    /// Without annotations, an element of complex type maps to the table of its name, and an
    /// attribute or simple element to the column of its name.
    MAP_BY_NAME = "sqlxml.map.default", Documented(DEFAULT_MAPPING);
    /// `sql:relation` names the table of a node, and of the nodes in it that name no other.
    MAP_RELATION = "sqlxml.map.relation", Documented(EXPLICIT_MAPPING);
    /// `sql:field` names the column of an attribute, or of an element whose content is not empty.
    MAP_FIELD = "sqlxml.map.field", Documented(EXPLICIT_MAPPING);
    /// A relationship nests under each parent row the child rows whose keys equal the parent's.
    MAP_JOIN = "sqlxml.map.relationship.join", Documented(RELATIONSHIPS);
    /// Several relationships on one node form a chain, whose inner tables make no elements.
    MAP_CHAIN = "sqlxml.map.relationship.chain", Documented(RELATIONSHIPS);
    /// A node in another table than its parent needs relationships that lead from the one to the other.
    MAP_NEEDS_JOIN = "sqlxml.map.relationship.required", Documented(RELATIONSHIPS);
    /// An IDREFS or NMTOKENS attribute with a relationship lists the values of all related rows.
    MAP_LIST = "sqlxml.map.relationship.idrefs", Documented(RELATIONSHIPS);
    /// `sql:key-fields` names the columns that identify and order an element's rows.
    MAP_KEYS = "sqlxml.map.key-fields", Documented(KEYS);
    /// An element with `sql:is-constant` maps to nothing, has no attributes and always exists.
    MAP_CONSTANT = "sqlxml.map.constant", Documented(CONSTANTS);
    /// A node with `sql:mapped` false is no part of the view.
    MAP_EXCLUDED = "sqlxml.map.mapped", Documented(EXCLUDING);
    /// A node with `sql:hide` is left out of the result, but predicates can use it.
    MAP_HIDDEN = "sqlxml.map.hide", Documented(HIDING),
        w3c: "A node that the document lacks cannot be tested.";
    /// `sql:prefix` goes before the value of an ID, IDREF or NMTOKEN, and before each item of a list
    /// of them; it cannot go with `fixed`.
    MAP_PREFIX = "sqlxml.map.prefix", Documented(PREFIXES);
    /// An ID, IDREF or IDREFS node cannot have a binary or large `sql:datatype`.
    MAP_ID_COLUMNS = "sqlxml.map.id.column-types", Documented(PREFIXES);
    /// Only rows whose `sql:limit-field`, as text, equals the `sql:limit-value` feed a node; without
    /// a value, those where it is NULL.
    MAP_LIMIT = "sqlxml.map.limit", Documented(LIMITS);
    /// Global elements, and local nodes of qualified form, are in the target namespace: a query
    /// needs a prefix for them, and the result has `y0`.
    MAP_NAMESPACE = "sqlxml.map.target-namespace", Documented(TARGET_NAMESPACE);
    /// A mapping is refused if it lacks a needed attribute, has a value of the wrong form or refers
    /// to something that does not exist.
    MAP_MALFORMED = "sqlxml.map.malformed", Assumed;
    /// In the result, `boolean`, `decimal`, `date`, `time` and the ID types are converted as in
    /// predicates, and other types not at all; `money` and floats have no more digits than they need.
    OUTPUT_BY_TYPE = "sqlxml.output.type-formats", Documented(COERCIONS);

    // Paths.

    /// A query is a location path of XPath 1.0 that starts at the root, with or without a slash.
    PATH_FROM_ROOT = "sqlxml.path.starts-at-root", Documented(LOCATION_PATH);
    /// The `parent` and `self` axes are supported, besides `child` and `attribute`.
    PATH_PARENT_AND_SELF = "sqlxml.axis.parent", Documented(AXES);
    /// A path in a predicate may start at the root.
    PATH_ABSOLUTE_INSIDE = "sqlxml.predicate.absolute-path", Assumed;
    /// A query that ends at an attribute gives its values.
    PATH_TO_ATTRIBUTE = "sqlxml.path.attribute-result", Assumed;
    /// A variable is a parameter of the template, and has the type `string`.
    PATH_VARIABLES = "sqlxml.support.variables", Documented(VARIABLES);

    // What is refused.

    /// The path `/` alone is refused.
    NO_ROOT_QUERY = "sqlxml.refuse.root-query", Documented(INTRODUCTION),
        w3c: "It selects the root.";
    /// A predicate whose value is a number is refused.
    NO_POSITION = "sqlxml.nodeset.no-position", Documented(DATA_TYPES),
        w3c: "It tests the position.";
    /// The ancestor, descendant, following, preceding and namespace axes are refused, and so is `//`.
    NO_OTHER_AXES = "sqlxml.refuse.axis", Documented(INTRODUCTION),
        w3c: "They are supported.";
    /// The node test `*` is refused.
    NO_WILDCARD = "sqlxml.refuse.wildcard", Documented(NODE_TEST),
        w3c: "It matches any name.";
    /// A step is refused if the schema does not declare its name in that place.
    NO_UNDECLARED_NAME = "sqlxml.refuse.undeclared-name", Documented(NODE_TEST),
        w3c: "It selects nothing.";
    /// The element where a path starts has no parent, and asking for it is an error.
    NO_PARENT_OF_TOP = "sqlxml.refuse.parent-of-top", Documented(AXES),
        w3c: "Its parent is the root.";
    /// A predicate on an element with `sql:is-constant` is refused.
    NO_PREDICATE_ON_CONSTANT = "sqlxml.exists.constant-no-predicate", Documented(DATA_TYPES),
        w3c: "Any step can have predicates.";
    /// An element that maps to no column cannot become a string or a number.
    NO_VALUE_OF_COMPLEX = "sqlxml.refuse.string-of-complex", Documented(INTRODUCTION),
        w3c: "Its value is all the text in it.";
    /// An IDREFS or NMTOKENS node cannot become a string or a number.
    NO_VALUE_OF_LIST = "sqlxml.refuse.string-of-list", Documented(INTRODUCTION),
        w3c: "Its value is its text.";
    /// A node with a prefix cannot become a number, whatever the rows hold.
    NO_NUMBER_OF_PREFIXED = "sqlxml.example.prefix.number-is-error", Documented(DATA_TYPES),
        w3c: "Its text is converted like any other.";
    /// The operator `mod` is refused.
    NO_MOD = "sqlxml.refuse.mod", Documented(INTRODUCTION),
        w3c: "It gives the remainder of a truncating division.";
    /// The union operator is refused.
    NO_UNION = "sqlxml.refuse.union", Documented(INTRODUCTION),
        w3c: "It merges node-sets.";
    /// `last`, `position`, `count`, `id`, `local-name`, `namespace-uri` and `name` are refused.
    NO_NODE_FUNCTIONS = "sqlxml.refuse.node-functions", Documented(INTRODUCTION),
        w3c: "They are supported.";
    /// The string functions are refused, but for `string`.
    NO_STRING_FUNCTIONS = "sqlxml.refuse.string-functions", Documented(INTRODUCTION),
        w3c: "They are supported.";
    /// `sum`, `floor`, `ceiling` and `round` are refused.
    NO_NUMBER_FUNCTIONS = "sqlxml.refuse.number-functions", Documented(INTRODUCTION),
        w3c: "They are supported.";
    /// `lang` is refused.
    NO_LANG = "sqlxml.refuse.lang", Documented(INTRODUCTION),
        w3c: "It is supported.";

    // Node-sets.

    /// A node that maps to a column exists exactly when the column is not NULL.
    EXISTS_BY_COLUMN = "sqlxml.exists.column", Documented(DATA_TYPES);
    /// An element that maps to a row passes an existence test only if a child or attribute of it does.
    EXISTS_BY_CHILDREN = "sqlxml.exists.row", Documented(DATA_TYPES),
        w3c: "An empty element exists like any other.";
    /// A node-set becomes a boolean by an existence test, also where it is compared with a boolean.
    SET_TO_BOOLEAN = "sqlxml.nodeset.to-boolean", Documented(DATA_TYPES);
    /// Where a node-set becomes a string or a number, the enclosing comparison holds if it does for any node.
    ANY_FOR_FIRST = "sqlxml.nodeset.any-for-first", Documented(DATA_TYPES),
        w3c: "Only the first node in document order counts.";
    /// Where an empty node-set becomes a string or a number, the enclosing comparison is false.
    EMPTY_SET_HAS_NO_VALUE = "sqlxml.nodeset.empty-has-no-value", Documented(DATA_TYPES),
        w3c: "It becomes the empty string, or NaN.";
    /// A comparison of an empty node-set with anything but a boolean is false, also for `!=`.
    EMPTY_SET_IS_FALSE = "sqlxml.compare.empty-set-is-false", Documented(DATA_TYPES);

    // Comparisons.

    /// Two node-sets are compared pair by pair: as strings, unless they are ordered and one has a
    /// numeric or boolean type.
    COMPARE_SETS = "sqlxml.compare.set-set", Documented(PREDICATES);
    /// A node-set is compared node by node with a string or a number, in the type of that value.
    COMPARE_SET_WITH_SCALAR = "sqlxml.compare.set-scalar", Documented(DATA_TYPES);
    /// Without a node-set, `=` and `!=` compare booleans if there is one, else numbers if there is
    /// one, else strings.
    COMPARE_SCALARS = "sqlxml.compare.scalars", Documented(DATA_TYPES);
    /// `<`, `<=`, `>` and `>=` order strings, and node-sets that meet them, as text.
    ORDER_AS_TEXT = "sqlxml.compare.text-order", Documented(DATA_TYPES),
        w3c: "Both sides become numbers.";
    /// Strings are compared by the database's collation, which ignores case.
    COMPARE_BY_COLLATION = "sqlxml.compare.collation", Documented(PRECEDENCE),
        w3c: "They are compared by code point.";
    /// Trailing blanks make no difference to a comparison of strings.
    COMPARE_PADDED = "sqlxml.compare.padding", Documented(PADDING),
        w3c: "They count like any other character.";

    // Conversions.

    /// A node's XSD type picks its XPath type and the T-SQL conversion of its column.
    TYPE_FROM_XSD = "sqlxml.xsd.derives-xpath-type", Documented(XSD_TYPES);
    /// A node's XDR type picks its XPath type and the T-SQL conversion of its column.
    TYPE_FROM_XDR = "sqlxml.xdr.derives-xpath-type", Documented(DATA_TYPES);
    /// A column becomes a string by CONVERT with style 126, which keeps at most 4000 characters.
    COLUMN_TO_STRING = "sqlxml.convert.string.from-unknown", Documented(DATA_TYPES),
        w3c: "A node's string value is its text in the document.";
    /// A column becomes a number by CONVERT to `float(53)`, not by way of its text.
    COLUMN_TO_NUMBER = "sqlxml.convert.number.from-unknown", Documented(DATA_TYPES),
        w3c: "A node's text in the document is read as a number.";
    /// A node of a numeric type becomes a string by way of `float(53)`, so 4 is `4.000000000000000e+000`.
    NUMERIC_NODE_TO_STRING = "sqlxml.convert.string.from-number-node", Assumed,
        w3c: "A node's string value is its text in the document.";
    /// A node of type `boolean` becomes the string `true` or `false`.
    BOOLEAN_NODE_TO_STRING = "sqlxml.convert.string.from-boolean-node", Documented(DATA_TYPES),
        w3c: "Its string value is its text in the document, `1` or `0`.";
    /// A number becomes a string by CONVERT with style 126: 16 digits and an exponent.
    XPATH_NUMBER_TO_STRING = "sqlxml.convert.string.from-number", Documented(DATA_TYPES),
        w3c: "It is written as a plain decimal, with as few digits as identify it.";
    /// A string becomes a number by CONVERT, which takes a plus sign and the empty string, but no
    /// tab or line end.
    XPATH_STRING_TO_NUMBER = "sqlxml.convert.number.from-string", Documented(DATA_TYPES),
        w3c: "A number is an optional minus sign, digits and a point, with any white space around them.";
    /// A string that becomes a number may have an exponent, as in `1e1`.
    XPATH_STRING_EXPONENT = "sqlxml.convert.number.exponent", Documented(DATA_TYPES),
        w3c: "Such a string is not a number.";
    /// A string is true if `LEN` finds a character in it, so blanks alone are false.
    XPATH_STRING_TO_BOOLEAN = "sqlxml.convert.boolean.from-string", Documented(DATA_TYPES),
        w3c: "Only the empty string is false.";
    /// A number is true unless it is zero.
    XPATH_NUMBER_TO_BOOLEAN = "sqlxml.convert.boolean.from-number", Documented(DATA_TYPES);
    /// A boolean becomes the number 1 or 0, and the string `true` or `false`.
    XPATH_FROM_BOOLEAN = "sqlxml.convert.from-boolean", Documented(DATA_TYPES);
    /// Arithmetic turns its operands into numbers, and works in `float(53)`.
    XPATH_ARITHMETIC = "sqlxml.op.arithmetic", Documented(DATA_TYPES);

    // Errors at run time.

    /// Turning a string that is not a number into one is an error.
    NO_NAN_FROM_TEXT = "sqlxml.error.non-numeric-string", Documented(DATA_TYPES),
        w3c: "It gives NaN.";
    /// Dividing by zero is an error.
    NO_DIVISION_BY_ZERO = "sqlxml.error.divide-by-zero", Documented(DATA_TYPES),
        w3c: "It gives an infinity or NaN.";
    /// A number too large for `float(53)` is an error, and one too small is zero.
    NO_INFINITY = "sqlxml.type.no-infinity", Documented(DATA_TYPES),
        w3c: "It is an infinity, or a subnormal number.";
    /// A column that does not convert as its schema type demands raises the server's error.
    COLUMN_MISMATCH = "sqlxml.error.type-mismatch", Documented(DATA_TYPES);
}
