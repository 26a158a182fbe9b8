//! Rules of schema collections and validation.

use super::{PROBES, page, rules};

const TYPED: &str = page!("relational-databases/xml/compare-typed-xml-to-untyped-xml");
const COLLECTIONS: &str = page!("relational-databases/xml/xml-schema-collections-sql-server");
const LIMITS: &str =
    page!("relational-databases/xml/requirements-and-limitations-for-xml-schema-collections-on-the-server");
const CANONICAL: &str = page!("relational-databases/xml/canonical-forms-and-pattern-restrictions");
const WILDCARDS: &str = page!("relational-databases/xml/wildcard-components-and-content-validation");
const QNAME: &str = page!("relational-databases/xml/the-xs-qname-type");
const ATTRIBUTION: &str = page!("relational-databases/xml/unique-particle-attribution-constraint");
const COUNTING: &str = page!("relational-databases/xml/non-deterministic-content-models");
const CASTING: &str = page!("xquery/type-casting-rules-in-xquery");
/// The source of a rule that is known from the text of its error.
const ERRORS: &str = page!("relational-databases/errors-events/database-engine-events-and-errors-6000-to-6999");

rules! { Schema:
    /// A collection holds the components of one or more schemas.
    COLLECTION_HOLDS_COMPONENTS = "schema.components", Documented(COLLECTIONS);
    /// Each XSD element has only the attributes, values and children that XSD's grammar gives it.
    SCHEMA_GRAMMAR = "schema.grammar", Observed(PROBES);
    /// No two global components of one kind have the same name.
    UNIQUE_NAMES = "schema.unique-names", Observed(PROBES);
    /// A reference names a built-in type, or a component in the schema's own or an imported namespace.
    REFERENCES_RESOLVE = "schema.references", Observed(PROBES);
    /// An import opens another namespace of the collection; its `schemaLocation` is not followed.
    IMPORTS = "schema.import", Documented(COLLECTIONS);
    /// The `xml` and `sqltypes` namespaces can be imported without being loaded.
    PREDEFINED_SCHEMAS = "schema.predefined", Documented(COLLECTIONS);
    /// No type, group or substitution group is defined by way of itself.
    NO_CIRCULAR_DEFINITIONS = "schema.circular", Observed(PROBES);
    /// Where the server's error for a fault was not seen, it is the one whose text fits best.
    LIKELIEST_SCHEMA_ERROR = "schema.error.number", Assumed;

    /// `xs:include`, `xs:notation` and the type `xs:NOTATION` are refused.
    NO_INCLUDE_OR_NOTATION = "schema.limit.include", Documented(LIMITS);
    /// `xs:redefine` is refused.
    NO_REDEFINE = "schema.limit.redefine", Documented(LIMITS);
    /// `xs:key`, `xs:keyref` and `xs:unique` are refused.
    NO_IDENTITY_CONSTRAINTS = "schema.limit.identity", Documented(LIMITS);
    /// Occurrence bounds, lengths and counts of digits lie between 0 and 2^31 - 1.
    COUNTS_FIT_32_BITS = "schema.limit.occurs", Documented(LIMITS);
    /// The `id` attributes of all the schemas in a statement differ.
    UNIQUE_COMPONENT_IDS = "schema.limit.component-id", Documented(LIMITS);
    /// A component's name has at most 1000 characters, and no surrogate pair.
    COMPONENT_NAMES = "schema.limit.name-length", Documented(LIMITS);
    /// Digit facets allow at most 28 digits before the point and 10 after it.
    DIGIT_FACETS_FIT = "schema.limit.digits", Observed(PROBES);
    /// A choice without particles must have `minOccurs="0"`.
    NO_EMPTY_CHOICE = "schema.limit.empty-choice", Documented(LIMITS),
        w3c: "It is allowed, and matches nothing.";
    /// The `namespace` of a wildcard is not empty.
    WILDCARD_NEEDS_NAMESPACE = "schema.limit.any-namespace", Documented(LIMITS),
        w3c: "It may be, and then matches nothing.";
    /// A `block` or `final` value does not repeat a word.
    NO_REPEATED_KEYWORD = "schema.limit.repeated-keyword", Documented(LIMITS),
        w3c: "It may.";
    /// A union type cannot be restricted.
    NO_UNION_RESTRICTION = "schema.limit.union-restriction", Documented(LIMITS),
        w3c: "It can, by patterns and enumerations.";
    /// `xs:QName` cannot be restricted.
    NO_QNAME_RESTRICTION = "schema.limit.qname-restriction", Documented(QNAME),
        w3c: "It can.";
    /// Neither `xs:QName` nor a list of it can be a member of a union.
    NO_QNAME_IN_UNION = "schema.limit.qname-union", Documented(QNAME),
        w3c: "Both can.";
    /// The value of an element cannot be an `xs:ID` or `xs:IDREF`.
    NO_ID_ELEMENTS = "schema.limit.id-elements", Documented(LIMITS),
        w3c: "It can.";

    /// A simple type restricts, lists or unites simple types, and a list has no lists or IDs as items.
    SIMPLE_DERIVATION = "schema.simple.derivation", Documented(ERRORS);
    /// A facet must suit its type, and only patterns and enumerations can be repeated.
    APPLICABLE_FACETS = "schema.facet.applicable", Observed(PROBES);
    /// The facets of a type do not contradict each other.
    FACETS_AGREE = "schema.facet.agree", Observed(PROBES);
    /// The value of a facet lies within the base type, and neither loosens its facets nor changes a fixed one.
    FACETS_RESTRICT = "schema.facet.restrict", Observed(PROBES);
    /// A type cannot be derived in a way that its base declares final.
    FINAL_TYPES = "schema.final", Observed(PROBES);
    /// A derived type has simple, mixed or element content as its base has, but a restriction may drop text.
    CONTENT_KIND_IS_INHERITED = "schema.complex.content-kind", Observed(PROBES);
    /// An extension puts its particles after those of its base, and adds attributes.
    EXTENSION = "schema.complex.extension", Observed(PROBES);
    /// A restriction of a complex type allows nothing that its base does not.
    RESTRICTION = "schema.complex.restriction", Observed(PROBES);
    /// The attributes of a type have simple types and distinct names, and at most one is an ID.
    ATTRIBUTE_DECLARATIONS = "schema.attribute.declarations", Observed(PROBES);
    /// A default or fixed value is valid for its type, which is neither an ID nor a QName.
    PRESETS_ARE_VALID = "schema.value-constraint", Documented(ERRORS);
    /// Elements of one name in one content model have the same type, nillability and default.
    CONSISTENT_ELEMENTS = "schema.consistent-elements", Observed(PROBES);
    /// Each child matches exactly one particle, which is found without looking ahead.
    UNIQUE_PARTICLE = "schema.upa", Documented(ATTRIBUTION);
    /// A model that can count its repetitions in two ways is refused, unless its bounds are 0, 1 or unbounded.
    DETERMINISTIC_COUNTS = "schema.nondeterministic.refused", Documented(COUNTING);

    /// An instance is validated whenever it is assigned or cast to typed `xml`.
    VALIDATED_ON_ASSIGNMENT = "typed.validate.assign", Documented(TYPED);
    /// CONTENT allows any number of top-level elements, and text between them.
    CONTENT_IS_A_FRAGMENT = "typed.content", Documented(TYPED);
    /// DOCUMENT demands exactly one top-level element, and no top-level text.
    DOCUMENT_HAS_ONE_ROOT = "typed.document", Documented(TYPED);
    /// An element at the top or under a strict wildcard needs a global declaration.
    ELEMENT_NEEDS_DECLARATION = "typed.element.declared", Observed(PROBES);
    /// The children of an element follow the order and the occurrence bounds of its type.
    CONTENT_MODEL = "typed.content-model", Observed(PROBES);
    /// An error lists the required elements that it expected first, and then the others as they are declared.
    EXPECTED_ORDER = "typed.expected-order", Assumed;
    /// An `all` group stands alone, and takes each of its elements at most once, in any order.
    ALL_GROUP = "typed.content-model.all", Observed(PROBES);
    /// Simple content has no elements, and only mixed content has text beside elements.
    CONTENT_KIND = "typed.content-kind", Observed(PROBES);
    /// A member of a substitution group has a type derived from its head's, and may stand in for it.
    SUBSTITUTION_GROUPS = "typed.substitution-group", Observed(PROBES);
    /// An abstract element or type cannot appear in an instance itself.
    ABSTRACT_NEEDS_STAND_IN = "typed.abstract", Documented(ERRORS);
    /// What a strict wildcard matches is validated.
    STRICT_WILDCARD = "typed.wildcard.strict", Documented(WILDCARDS);
    /// What a lax wildcard matches is validated where it has a declaration.
    LAX_WILDCARD = "typed.wildcard.lax", Documented(WILDCARDS);
    /// What a skip wildcard matches is not validated.
    SKIP_WILDCARD = "typed.wildcard.skip", Documented(WILDCARDS);
    /// The content of an `xs:anyType` element is validated laxly.
    ANY_TYPE_IS_LAX = "typed.any-type.lax", Documented(WILDCARDS);
    /// An element has all the attributes that its type requires, and only those that it allows.
    DECLARED_ATTRIBUTES = "typed.attribute.declared", Observed(PROBES);
    /// An `xsi:` attribute needs no declaration, and `xsi:schemaLocation` is not followed.
    XSI_ATTRIBUTES_PASS = "typed.schema-location", Documented(LIMITS);
    /// `xsi:type` gives an element a type derived from the declared one.
    XSI_TYPE = "typed.xsi-type", Observed(PROBES);
    /// `xsi:nil` leaves a nillable element without content or value.
    XSI_NIL = "typed.xsi-nil", Observed(PROBES);
    /// An absent attribute or an empty element is stored with its default or fixed value.
    DEFAULTS_ARE_STORED = "typed.default", Assumed;
    /// A value that is declared fixed must equal the declared one, however it is spelled.
    FIXED_VALUES = "typed.fixed", Documented(ERRORS);
    /// The IDs of an instance differ, and each IDREF names one of them.
    IDS_ARE_CHECKED = "typed.id", Documented(ERRORS);

    /// The text of an attribute or of simple content must be a value of its type.
    SIMPLE_VALUES = "typed.value", Observed(PROBES);
    /// A list is split at white space, and each item is a value of the item type.
    LIST_VALUES = "typed.value.list", Observed(PROBES);
    /// A value of a union has the first member type that accepts its text.
    UNION_VALUES = "typed.value.union", Observed(PROBES);
    /// Length facets count characters, bytes or the items of a list.
    LENGTH_FACETS = "typed.facet.length", Observed(PROBES);
    /// Digit facets count the digits of the value, without leading or trailing zeros.
    DIGIT_FACETS = "typed.facet.digits", Observed(PROBES);
    /// A value lies within the inclusive and exclusive bounds of its type.
    BOUND_FACETS = "typed.facet.bounds", Observed(PROBES);
    /// An enumeration compares values, not their spelling.
    ENUMERATION_FACET = "typed.facet.enumeration", Observed(PROBES);
    /// A pattern is written in XML Schema's syntax, and must match the whole text.
    PATTERN_FACET = "typed.facet.pattern", Documented(CANONICAL);
    /// A typed value is stored without its spelling, and comes back in canonical form.
    LEXICAL_FORM_LOST = "typed.lexical-form-lost", Documented(CANONICAL),
        w3c: "Validation leaves the text as it is.";
    /// A value is refused if its canonical form breaks a pattern of its type.
    CANONICAL_FORM_MATCHES_PATTERN = "typed.canonical.pattern", Documented(CANONICAL),
        w3c: "Only the text as given is matched.";
    /// A float or double is refused if, written out and read back, it would break a bound or an enumeration.
    FLOAT_SURVIVES_STORAGE = "typed.canonical.float", Documented(CANONICAL),
        w3c: "Only the value as given is checked.";

    /// A value cast to a user-defined type must meet that type's facets.
    CAST_TO_USER_TYPE = "cast.user-defined.facets", Documented(CASTING);
    /// Overflow into a subtype of `xs:float` gives an infinity if the subtype admits it, and fails otherwise.
    OVERFLOW_INTO_SUBTYPE = "cast.numeric.overflow-float-subtype", Documented(CASTING);
    /// Underflow into a user-defined type gives zero if the type admits it, and fails otherwise.
    UNDERFLOW_INTO_SUBTYPE = "cast.numeric.underflow-no-zero-empty", Documented(CASTING);
}
