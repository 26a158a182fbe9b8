//! The errors of a query.

use std::fmt;

use crate::context::Context;
use crate::fault::{Fault, server_errors};
use crate::outcome::ServerError;
use crate::rules::Rule;

server_errors! {
    /// Errors of compilation. The server puts `XQuery [method()]: ` before each text.
    pub(super) enum StaticError {
        2203 PredicateType { found: String } = "Only 'http://www.w3.org/2001/XMLSchema#decimal?', 'http://www.w3.org/2001/XMLSchema#boolean?' or 'node()*' expressions allowed as predicates, found '{found}'",
        2204 ConditionType { found: String } = "Only 'http://www.w3.org/2001/XMLSchema#boolean?' or 'node()*' expressions allowed in conditions and with logical operators, found '{found}'",
        2205 Missing { token: &'static str } = "\"{token}\" was expected.",
        2206 XmlPrefix = "Namespace prefix 'xml' can only be associated with the URI 'http://www.w3.org/XML/1998/namespace' and this URI cannot be used with other prefixes.",
        2209 Syntax { near: String } = "Syntax error near '{near}'",
        2210 Heterogeneous { atomic: String, nodes: String } = "Heterogeneous sequences are not allowed: found '{atomic}' and '{nodes}'",
        2213 NothingToAtomize { culprit: String, found: String } = "Cannot atomize/apply data() on expression that contains type '{culprit}' within inferred type '{found}'",
        2214 NotAtomicType { name: String } = "The type '{name}' is not an atomic type",
        2219 NoAttributeIn { name: String, found: String } = "There is no attribute named '@{name}' in the type '{found}'.",
        2221 NoQualifiedAttributeIn { name: String, found: String } = "There is no attribute named '@{name}' in the type '{found}'.",
        2225 StringLiteralExpected = "A string literal was expected",
        2227 UnknownVariable { name: String } = "The variable '${name}' was not found in the scope in which it was referenced.",
        2229 UnknownPrefix { prefix: String } = "The name \"{prefix}\" does not denote a namespace.",
        2231 UnknownType { name: String } = "The name \"{name}\" does not denote a defined type.",
        2232 UnknownQualifiedType { name: String } = "The name \"{name}\" does not denote a defined type.",
        2234 Incomparable { operator: &'static str, left: String, right: String } = "The operator \"{operator}\" cannot be applied to \"{left}\" and \"{right}\" operands.",
        2236 TooFewArguments { function: String } = "There are not enough actual arguments in the call to function \"{function}\".",
        2238 TooManyArguments { function: String } = "Too many arguments in call to function '{function}'",
        2241 VariableExpected = "Variable expected: '$name'",
        2256 NodeTestExpected { near: String } = "Syntax error near '{near}', expected a \"node test\".",
        2260 NoElement { name: String } = "There is no element named '{name}'",
        2261 NoElementIn { name: String, found: String } = "There is no element named '{name}' in the type '{found}'.",
        2262 NoQualifiedElement { name: String } = "There is no element named '{name}'",
        2263 NoQualifiedElementIn { name: String, found: String } = "There is no element named \"{name}\" in the type \"{found}\".",
        2266 PrefixedEndTagExpected { name: String } = "Expected end tag '{name}'",
        2267 EndTagExpected { name: String } = "Expected end tag '{name}'",
        2270 RepeatedPrefixedAttribute { name: String } = "Duplicate attribute '{name}'",
        2271 RepeatedAttribute { name: String } = "Duplicate attribute '{name}'",
        2272 UnterminatedInstruction = "'?>' expected",
        2273 UnterminatedCdata = "Unterminated CDATA section",
        2274 UnterminatedString { line: usize } = "Unterminated string constant (started on line {line})",
        2277 TagNameCharacter { character: char } = "A tag name may not contain the character '{character}'",
        2278 TagNameStart { character: char } = "A tag name may not start with the character '{character}'",
        2280 UnknownMarkup = "<! was not followed by a valid construct",
        2281 DocumentType = "Cannot construct DTDs in XQuery",
        2282 BadEntity = "Invalid entity reference",
        2283 EntityCharacter { character: char } = "The character '{character}' may not be part of an entity reference",
        2285 BadCharacterReference = "Invalid numeric entity reference",
        2294 XmlInstruction = "'xml' is not allowed as a processing instruction target.",
        2323 WrongEndTag { end: String, start: String, line: usize } = "The end tag '{end}' doesn't match opening tag '{start}' from line {line}",
        2324 WrongPrefixedEndTag { end: String, start: String, line: usize } = "The end tag '{end}' doesn't match opening tag '{start}' from line {line}",
        2325 WrongEndTagOfPrefixed { end: String, start: String, line: usize } = "The end tag '{end}' doesn't match opening tag '{start}' from line {line}",
        2326 WrongPrefixedEndTagOfPrefixed { end: String, start: String, line: usize } = "The end tag '{end}' doesn't match opening tag '{start}' from line {line}",
        2333 SourceCharacter { code: u32 } = "Invalid source character 0x{code:02x}",
        2340 UnterminatedComment { line: usize } = "Comment started on line {line} has no end",
        2342 BadNumber = "Invalid numeric constant.",
        2348 EmptyNamespace = "A namespace URI should contain at least one non-whitespace character.",
        2349 RedefinedPrefix { prefix: String } = "Attempt to redefine namespace prefix '{prefix}'",
        2364 ImplicitConversion { from: String, to: String } = "Cannot implicitly convert from '{from}' to '{to}'",
        2365 ExplicitConversion { from: String, to: String } = "Cannot explicitly convert from '{from}' to '{to}'",
        2370 TrailingToken { found: String } = "No more tokens expected at the end of the XQuery expression. Found '{found}'.",
        2371 OutsidePredicate { function: String } = "'{function}' can only be used within a predicate or XPath selector",
        2373 Constructed { operation: String } = "{operation} is not supported with constructed XML",
        2374 NodeRequired { operation: String } = "A node or set of nodes is required for {operation}",
        2377 StaticallyEmpty { operation: String } = "Result of '{operation}' expression is statically 'empty'",
        2389 NotSingleton { operation: String, found: String } = "'{operation}' requires a singleton (or empty sequence), found operand of type '{found}'",
        2390 TopLevelAttributeStep = "Top-level attribute nodes are not supported",
        2392 UnknownAxis { name: String } = "'{name}::' is not a valid axis",
        2395 UnknownFunction { uri: String, local: String } = "There is no function '{{{uri}}}:{local}()'",
        2396 TopLevelAttribute = "Attribute may not appear outside of an element",
        9300 IdArgument = "In this version of the server, the 'fn:id()' function only accepts an argument of type 'IDREF *'.",
        9301 CastWithoutQuestionMark = "In this version of the server, 'cast as <type>' is not available. Please use the 'cast as <type> ?' syntax.",
        9303 Expected { near: String, token: &'static str } = "Syntax error near '{near}', expected '{token}'.",
        9304 Version = "This version of the server only supports XQuery version '1.0'.",
        9305 TypeWithoutQuestionMark = "Only type names followed by '?' are supported in the target of 'instance of'.",
        9308 NotNumeric { operation: String, found: String } = "The argument of '{operation}' must be of a single numeric primitive type or 'http://www.w3.org/2004/07/xpath-datatypes#untypedAtomic'. Found argument of type '{found}'.",
        9311 HeterogeneousIn { operation: String, first: String, second: String } = "Heterogeneous sequences are not allowed in '{operation}', found '{first}' and '{second}'.",
        9312 TextOfSimpleType { found: String } = "'text()' is not supported on simple typed or 'http://www.w3.org/2001/XMLSchema#anyType' elements, found '{found}'.",
        9313 MixedAttribute = "This version of the server does not support multiple expressions or expressions mixed with strings in an attribute constructor.",
        9314 ComplexContent { culprit: String, found: String } = "Cannot implicitly atomize or apply 'fn:data()' to complex content elements, found type '{culprit}' within inferred type '{found}'.",
        9315 ComputedName = "Only constant expressions are supported for the name expression of computed element and attribute constructors.",
        9316 ComputedXmlns = "Cannot use 'xmlns' in the name expression of computed attribute constructor.",
        9317 LiteralExpected { near: String } = "Syntax error near '{near}', expected string literal.",
        9319 InvalidLiteral { text: String } = "Static simple type validation: Invalid simple type value '{text}'.",
        9320 ParentOfDocument = "The result of applying the 'parent' axis on the document node is statically 'empty'.",
        9322 DashesInComment = "Two consecutive '-' can only appear in a comment constructor if they are used to close the comment ('-->').",
        9323 PrefixedVariable = "Using ':' in variable names is not supported in this version of the server.",
        9324 LoneBrace = "Found '}}' without matching '{{'. If you want to use the characters '{{' or '}}', you need to escape them as '{{{{' or '}}}}' respectively.",
        9325 ComputedInstruction = "Computed processing instruction constructors are not supported.",
        9326 ComputedComment = "Computed comment constructors are not supported.",
        9327 PrologSemicolon { found: String } = "All prolog entries need to end with ';', found '{found}'.",
        9328 TypeExpected { found: String } = "Type specification expected, found '{found}'.",
        9330 NotComparable { operation: String, found: String } = "Only comparable types are allowed in '{operation}', found '{found}'.",
        9332 ClauseExpected { near: String } = "Syntax error near '{near}', expected 'where', '(stable) order by' or 'return'.",
        9333 AxisBelowSimpleType { found: String } = "'//' followed by 'self', 'parent' or 'descendant-or-self' axes is not supported when it encounters simple typed or 'http://www.w3.org/2001/XMLSchema#anyType' elements, found '{found}'.",
        9335 Refused { syntax: String } = "The XQuery syntax '{syntax}' is not supported.",
        9338 ComputedNamespace = "The value of a namespace declaration attribute must be a string literal. It cannot contain expressions.",
        9341 StepExpected { near: String } = "Syntax error near '{near}', expected a step expression.",
        9342 XmlParameter = "An XML instance is only supported as the direct source of an insert using sql:column/sql:variable.",
        9344 ParameterType { name: String } = "The SQL type '{name}' is not supported with sql:column() and sql:variable().",
    }
}

server_errors! {
    /// Errors whose texts have no prefix. All but the first come at run time.
    pub(super) enum QueryError {
        6306 Blank = "Invalid XQuery expression passed to XML data type method.",
        6307 MisplacedAttribute = "XML well-formedness check: Attribute cannot appear outside of element declaration. Rewrite your XQuery so it returns well-formed XML.",
        6308 DuplicateAttribute { name: String } = "XML well-formedness check: Duplicate attribute '{name}'. Rewrite your XQuery so it returns well-formed XML.",
        6309 IllegalCharacter { node: String, code: u32 } = "XML well-formedness check: the data for node '{node}' contains a character (0x{code:04X}) which is not allowed in XML.",
        3623 Domain = "An invalid floating point operation occurred.",
        8115 Overflow { to: &'static str } = "Arithmetic overflow error converting expression to data type {to}.",
    }
}

/// Raises a query's static errors, with the prefix that names its method.
#[derive(Clone, Copy)]
pub(super) struct Reporter<'a> {
    pub(super) site: &'a super::Site<'a>,
    pub(super) cx: &'a Context,
}

impl Reporter<'_> {
    #[cold]
    pub(super) fn error(self, error: StaticError) -> Fault {
        let super::Site { source, method, .. } = self.site;
        let dot = if source.is_empty() { "" } else { "." };
        let message = format!("XQuery [{source}{dot}{}]: {error}", method.name());
        ServerError::new(error.number(), message).into()
    }

    /// For a query that is surely refused, but where no source says with which error.
    #[cold]
    pub(super) fn likely(self, error: StaticError) -> Fault {
        self.cx.note(Rule::ERROR_CHOICE);
        self.error(error)
    }

    /// For valid XQuery that SQL Server lacks. A standard processor would run it; the reference cannot.
    #[cold]
    pub(super) fn outside_subset(self, construct: &str, error: StaticError) -> Fault {
        if self.cx.is_standard() {
            return Fault::unsupported(format!("`{construct}`, which is outside SQL Server's subset of XQuery"));
        }
        self.error(error)
    }

    #[cold]
    pub(super) fn refused(self, syntax: &str) -> Fault {
        self.cx.note(Rule::REFUSED_SYNTAX);
        self.outside_subset(syntax, StaticError::Refused { syntax: syntax.to_owned() })
    }
}

/// An error that only a standard processor raises, so it has a code but no message number.
#[cold]
pub(super) fn standard_error(text: impl fmt::Display) -> Fault {
    ServerError::new(0, text.to_string()).into()
}

/// A value of the wrong type or number, which SQL Server's static typing would have ruled out.
#[cold]
pub(super) fn type_error(expected: &str) -> Fault {
    standard_error(format_args!("XPTY0004: expected {expected}"))
}
