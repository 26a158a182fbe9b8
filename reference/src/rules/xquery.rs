//! Rules of XQuery: syntax, static types and evaluation.

use super::{CAPTURES, PROBES, page, rules};

const ARITHMETIC: &str = page!("xquery/arithmetic-expressions-xquery");
const CASTING: &str = page!("xquery/type-casting-rules-in-xquery");
const COMPARISON: &str = page!("xquery/comparison-expressions-xquery");
const CONSTRUCTION: &str = page!("xquery/xml-construction-xquery");
const ERRORS: &str = page!("xquery/error-handling-xquery");
const FLWOR: &str = page!("xquery/flwor-statement-and-iteration-xquery");
const PREDICATES: &str = page!("xquery/path-expressions-specifying-predicates");
const SEQUENCE_TYPES: &str = page!("xquery/sequencetype-expressions-xquery");
const STATIC_TYPING: &str = page!("xquery/xquery-and-static-typing");

rules! { XQuery:
    /// Much of XQuery's syntax is refused with error 9335, among it `to`, `union`, `idiv`,
    /// `castable as`, `typeswitch`, `at`, user functions and six of the axes.
    REFUSED_SYNTAX = "syntax.refused", Observed(PROBES);
    /// A malformed query is refused when its batch is compiled.
    SYNTAX_ERROR = "error.syntax.compile-time", Documented(ERRORS);
    /// No source gives the number and text of this compile-time error, so the nearest message of
    /// the server's list stands for it.
    ERROR_CHOICE = "error.static.number", Assumed;
    /// A comma list needs parentheses inside a predicate or a `text` constructor.
    NO_BARE_COMMA = "syntax.bare-comma", Observed(PROBES),
        w3c: "It may stand there bare.";
    /// No white space may stand between an axis and its `::`.
    AXIS_IS_ONE_TOKEN = "syntax.axis-spacing", Observed(PROBES),
        w3c: "White space may stand there.";
    /// Names are those of the July 2004 draft: `xdt:untypedAtomic` and `empty()`.
    DRAFT_NAMES = "dialect.draft", Documented(page!("xquery/xquery-language-reference-sql-server")),
        w3c: "They are `xs:untypedAtomic` and `empty-sequence()`.";
    /// A query may begin with `xquery version "1.0";`.
    VERSION_DECLARATION = "prolog.version", Observed(PROBES),
        docs: "A version declaration is refused.";
    /// The prolog and WITH XMLNAMESPACES bind prefixes and default namespaces, and the prolog wins.
    PROLOG = "prolog.declare-namespace", Documented(page!("xquery/modules-and-prologs-xquery-prolog"));
    /// A variable's name cannot have a prefix.
    NO_VARIABLE_PREFIX = "variable.no-prefix", Documented(page!("xquery/primary-expressions-xquery")),
        w3c: "It can.";

    /// An operand that takes one item must be proved single at compile time, whatever the data.
    SINGLETON_REQUIRED = "static.singleton.required", Documented(STATIC_TYPING),
        w3c: "It is an error only if several items turn up.";
    /// An operand or argument whose static type is not accepted is an error at compile time.
    OPERAND_TYPES = "static.compile-time", Documented(STATIC_TYPING),
        w3c: "It is an error only if a value of a wrong type turns up.";
    /// An expression that can only be empty is an error, except for `()` and `data(())`.
    STATICALLY_EMPTY = "static.empty.is-error", Documented(STATIC_TYPING),
        w3c: "It gives the empty sequence.";
    /// A sequence or conditional that could mix nodes and atomic values is an error.
    HOMOGENEOUS_SEQUENCES = "sequence.homogeneous", Documented(page!("xquery/sequence-expressions-xquery")),
        w3c: "They may be mixed.";
    /// A condition must statically be one Boolean, nodes or empty.
    CONDITION_TYPES = "ebv.domain", Documented(page!("xquery/effective-boolean-value-xquery")),
        w3c: "A string or a number has a truth value too.";
    /// A run-time error makes the failing expression empty, and evaluation goes on.
    ERRORS_ARE_EMPTY = "error.dynamic.empty", Documented(ERRORS),
        w3c: "The error is raised.";

    /// A step gives the nodes on its axis that pass its test, in document order and without duplicates.
    STEP = "path.result.document-order", Documented(page!("xquery/path-expressions-xquery"));
    /// Only the first step of a path may be something other than an axis step or `.`.
    GENERAL_STEP_FIRST = "path.general-step.first-only", Documented(page!("xquery/path-expressions-xquery")),
        w3c: "Any step may be.";
    /// The only kind tests of a step are `node()`, `text()`, `comment()` and
    /// `processing-instruction()`, whose target needs quotes.
    STEP_KIND_TESTS = "nodetest.no-sequence-type-tests", Documented(page!("xquery/path-expressions-specifying-node-test")),
        w3c: "`element()`, `attribute()`, `document-node()` and a bare target are allowed too.";

    /// A numeric predicate keeps the item at that position, counted from 1 for each context node.
    PREDICATE_POSITION = "predicate.value.integer-is-position", Documented(PREDICATES);
    /// Any other predicate keeps the items for which it is true or holds a node.
    PREDICATE_FILTER = "predicate.filter.keeps-true", Documented(PREDICATES);
    /// A predicate of type `xs:double` or `xs:float` is an error at compile time.
    NO_DOUBLE_PREDICATE = "predicate.value.double-is-static-error", Documented(PREDICATES),
        w3c: "It is compared with the position.";
    /// A predicate of type `xs:decimal` is compared with the position.
    DECIMAL_PREDICATE = "predicate.value.decimal-is-position", Observed(PROBES),
        docs: "A numeric predicate that is not an integer is an error at compile time.";
    /// A predicate that could be a string, another atomic type or several values is an error at
    /// compile time.
    NO_ATOMIC_PREDICATE = "predicate.value.other-atomic-refused", Documented(PREDICATES),
        w3c: "A string is true unless it is empty.";
    /// Only a literal position and `last()` make the step that they filter statically single.
    PREDICATE_NARROWS = "predicate.static.integer-literal-singleton", Documented(PREDICATES);

    /// `cast as` needs `?` after the type's name.
    CAST_QUESTION_MARK = "cast.as.question-mark", Documented(SEQUENCE_TYPES),
        w3c: "The `?` is optional.";
    /// A cast whose operand could be several items is an error at compile time.
    CAST_SINGLETON = "cast.operand.many-is-static-error", Documented(CASTING),
        w3c: "It is an error only if several items turn up.";
    /// A string literal is cast at compile time, so an invalid one is error 9319.
    CAST_FOLDS_LITERAL = "constructor.fold.string-literal", Documented(page!("xquery/constructor-functions-xquery")),
        w3c: "It fails at run time, like any other value.";
    /// `instance of` tests the run-time type, and a value is an instance of its type's ancestors.
    INSTANCE_OF = "instance.dynamic-type", Documented(SEQUENCE_TYPES);
    /// The type after `instance of` may have `*` or `+`, though the operand must still be single.
    INSTANCE_INDICATORS = "instance.star-plus", Observed(PROBES),
        docs: "Only `?` may follow it.";
    /// `xs:NMTOKEN` has a constructor function, like the other string types.
    NMTOKEN_CONSTRUCTOR = "constructor.nmtoken", Disputed(CASTING),
        docs: "The page on constructor functions says that it has none.";

    /// An untyped operand of arithmetic becomes an `xs:double`.
    ARITHMETIC_UNTYPED = "arith.untyped.double", Observed(PROBES),
        docs: "It takes the numeric base type of the other operand.";
    /// Arithmetic atomizes its operands, and is empty if either of them is.
    ARITHMETIC = "arith.operators", Documented(ARITHMETIC);
    /// Arithmetic, rounding and aggregates on integers give an `xs:integer`, except for `div` and `avg`.
    INTEGERS_STAY = "arith.integer-stays-integer", Observed(PROBES),
        docs: "They give an `xs:decimal`.";
    /// Operands whose static types cannot be compared are an error at compile time.
    COMPARABLE_TYPES = "compare.types.static", Documented(COMPARISON),
        w3c: "It is an error only if two such values meet, and `xs:anyURI` compares as a string.";
    /// A general comparison is true when some pair of a left and a right item satisfies it.
    GENERAL_COMPARISON = "compare.general.existential", Documented(COMPARISON);
    /// An untyped value is compared as the other operand's type: as a double against any number,
    /// and as a string against another untyped value.
    COMPARE_UNTYPED = "compare.untyped.other-type", Observed(CAPTURES);
    /// `eq` and its kin convert an untyped operand as `=` does.
    VALUE_COMPARISON_UNTYPED = "compare.value.untyped", Documented(COMPARISON),
        w3c: "It becomes a string, which no number can be compared with.";
    /// `eq` and its kin are empty when an operand is.
    VALUE_COMPARISON_EMPTY = "compare.value.empty", Observed(PROBES),
        docs: "They are false.";
    /// `is`, `<<` and `>>` compare two nodes by identity and document order.
    NODE_COMPARISON = "compare.node.is", Documented(COMPARISON);

    /// `for` repeats `return` for each item, `let` binds a whole sequence, and `where` drops iterations.
    FLWOR = "flwor.for.iterates", Documented(FLWOR);
    /// A variable cannot be given a type with `as`.
    NO_TYPE_ASSERTION = "flwor.for.no-type-assertion", Observed(PROBES),
        w3c: "It can.", docs: "An iteration variable may have an `as` type.";
    /// `order by` sorts untyped keys as strings, by code point, and puts empty keys lowest.
    ORDER_BY = "flwor.order.codepoint", Documented(FLWOR);
    /// `some` needs one binding that satisfies its test, and `every` none that fails it.
    QUANTIFIERS = "quantified.some", Documented(page!("xquery/quantified-expressions-xquery"));

    /// Atomic values of one enclosed expression are joined by spaces, and nodes are copied whole.
    ELEMENT_CONTENT = "construct.content.atomics-spaced", Documented(CONSTRUCTION);
    /// White space alone between the tags and braces of a constructor is dropped.
    BOUNDARY_SPACE = "context.boundary-space.strip", Documented(page!("xquery/expression-context-and-query-evaluation-xquery"));
    /// A constructed node can be returned, nested or tested for existence, and nothing else.
    CONSTRUCTED_IS_OPAQUE = "construct.opaque", Observed(PROBES),
        w3c: "It is a node like any other.";
    /// A constructed attribute's value is all literal text or one enclosed expression.
    NO_ATTRIBUTE_MIXING = "construct.attribute.no-mixing", Documented(CONSTRUCTION),
        w3c: "Text and expressions may be mixed.";
    /// A tab in a constructed attribute's literal value stays a tab.
    ATTRIBUTE_KEEPS_TAB = "construct.whitespace.attribute", Documented(CONSTRUCTION),
        w3c: "It becomes a space.";
    /// An attribute node may follow text in an element's content, though not a child element.
    ATTRIBUTE_AFTER_TEXT = "construct.attribute.after-text", Observed(PROBES),
        w3c: "It must precede all content.", docs: "An attribute after any other content is an error.";
    /// A `query()` whose result could only be attributes is an error at compile time.
    NO_TOP_LEVEL_ATTRIBUTE = "error.attribute-at-top", Documented(page!("t-sql/xml/guidelines-for-using-xml-data-type-methods")),
        w3c: "It is an error only if such an attribute turns up.";
    /// A character that XML does not allow is error 6309 when a SQL string brings it into a result.
    ILLEGAL_CHARACTER = "construct.illegal-character", Assumed;
    /// A namespace declared above a returned node is declared again where it is used, with the
    /// query's prefix or a made-up one such as `p1`.
    RESULT_PREFIXES = "namespace.result.query-prefix", Observed(PROBES),
        w3c: "A node keeps its prefixes and all the namespaces in its scope.";

    /// Only some thirty built-in functions exist; `starts-with`, `exists` and `name` are not among them.
    FUNCTION_LIST = "fn.list", Documented(page!("xquery/xquery-functions-against-the-xml-data-type"));
    /// `position()`, `last()` and the forms of functions that leave out their argument are allowed
    /// only in a predicate.
    FOCUS_IN_PREDICATE = "fn.position.predicate-only", Documented(page!("xquery/context-functions-position-xquery")),
        w3c: "They are allowed wherever there is a context item.";
    /// `concat` takes only strings and untyped values.
    CONCAT_STRINGS = "fn.concat.strings-only", Documented(page!("xquery/functions-on-string-values-concat")),
        w3c: "It takes any atomic value.";
    /// `contains` compares code points, and an empty argument counts as a string of no length.
    CONTAINS = "fn.contains.signature", Documented(page!("xquery/functions-on-string-values-contains"));
    /// `contains` is empty when the text to find is longer than 4000 characters.
    CONTAINS_LIMIT = "fn.contains.limit-4000", Documented(page!("xquery/functions-on-string-values-contains")),
        w3c: "There is no limit.";
    /// `substring` keeps the characters from the rounded start, counted from 1, for the rounded length.
    SUBSTRING = "fn.substring.positions", Documented(page!("xquery/functions-on-string-values-substring"));
    /// The positions of `substring` are optional decimals, so a double is refused and an empty one
    /// makes the result empty.
    SUBSTRING_DECIMALS = "fn.substring.signature", Documented(page!("xquery/functions-on-string-values-substring")),
        w3c: "They are doubles, and required.";
    /// `string-length` counts a surrogate pair as one character.
    STRING_LENGTH = "fn.string-length.surrogates", Documented(page!("xquery/functions-on-string-values-string-length"));
    /// `upper-case` and `lower-case` map one character to one, so `ß` stays as it is.
    SIMPLE_CASE_MAPPING = "fn.upper-case.mapping", Assumed,
        w3c: "Unicode's full case mappings apply, so `ß` becomes `SS`.";
    /// `number` takes only a node.
    NUMBER_OF_NODE = "fn.number.nodes-only", Documented(page!("xquery/functions-on-nodes-number")),
        w3c: "It takes any atomic value.";
    /// `number` is empty for a value that is missing or no number.
    NUMBER_IS_EMPTY = "fn.number.invalid-empty", Documented(page!("xquery/functions-on-nodes-number")),
        w3c: "It is NaN.";
    /// `namespace-uri` gives an `xs:string`.
    NAMESPACE_URI_STRING = "fn.namespace-uri.signature", Documented(page!("xquery/functions-on-nodes-namespace-uri")),
        w3c: "It gives an `xs:anyURI`.";
    /// The items of `sum`, `avg`, `min`, `max` and `distinct-values`, and the keys of `order by`,
    /// must statically share one base type.
    ONE_BASE_TYPE = "fn.sum.types", Documented(page!("xquery/aggregate-functions-sum")),
        w3c: "Numbers of different types are promoted.";
    /// `sum`, `avg`, `min` and `max` read untyped values as doubles.
    AGGREGATE_UNTYPED = "fn.sum.untyped", Documented(page!("xquery/aggregate-functions-sum"));
    /// The sum of nothing is a zero of the input's type, so `0.0E0` for untyped input.
    EMPTY_SUM_IS_TYPED = "fn.sum.dynamic-empty", Documented(page!("xquery/aggregate-functions-sum")),
        w3c: "It is the integer 0.";
    /// A sum that overflows is error 8115, and one of `INF` and `-INF` error 3623; the pages say
    /// that they are errors, but not which.
    SUM_ERRORS = "fn.sum.overflow", Assumed,
        w3c: "Floating-point sums give `INF` and NaN.";
    /// `distinct-values` keeps the first of equal values, in the order of the input.
    DISTINCT_VALUES = "fn.distinct-values.signature", Documented(page!("xquery/functions-on-sequences-distinct-values"));
    /// `distinct-values` gives untyped values back as strings.
    DISTINCT_UNTYPED = "fn.distinct-values.untyped", Documented(page!("xquery/functions-on-sequences-distinct-values")),
        w3c: "They stay untyped.";

    /// On typed xml, the schema gives each step its types and its cardinality.
    TYPED_STEP = "static.typed-input", Documented(STATIC_TYPING);
    /// Below an element of simple type, `text()` is an error at compile time, as are `//self::` and `//..`.
    NO_TEXT_OF_SIMPLE = "type.typed.text-step-error", Documented(page!("xquery/data-accessor-functions")),
        w3c: "It gives the text node.";
    /// A value of a union type has only the primitive type of the member that it matched.
    UNION_IS_PRIMITIVE = "instance.union.primitive-only", Documented(SEQUENCE_TYPES),
        w3c: "It has the member's own type.";
    /// On typed xml, no step selects `xsi:type` or `xsi:nil`.
    XSI_IS_HIDDEN = "typed.no-xsi-query", Documented(page!("xquery/type-system-sequence-type-matching")),
        w3c: "They are attributes like any other.";
    /// An element of complex content, or one of unknown type, cannot be atomized.
    NO_COMPLEX_ATOMIZATION = "fn.data.complex-error", Documented(page!("xquery/data-accessor-functions-data-xquery")),
        w3c: "Mixed content gives an untyped value; only element-only content fails, at run time.";
}
