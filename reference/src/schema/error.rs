//! The errors of compiling a schema and of validating an instance.

use std::iter::successors;

use super::QName;
use crate::context::Context;
use crate::fault::{Fault, server_errors};
use crate::rules::Rule;
use crate::xml::{Document, Kind, NodeId};

/// The errors that a server was seen to raise.
const SEEN: &[u32] = &[
    572, 2229, 2293, 2297, 2298, 2299, 2302, 2305, 2307, 2308, 2309, 2310, 2312, 2313, 2316, 2319, 2320, 2339, 2360,
    2366, 2378, 2379, 2382, 2383, 2386, 2391, 2393, 6901, 6905, 6906, 6908, 6909, 6911, 6913, 6914, 6916, 6917, 6918,
    6923, 6926, 6936, 6941, 6944, 6945, 6946, 6950, 6951, 6952, 6953, 6954, 6956, 6960, 6965, 6992, 6996, 9336,
];

/// Puts it in the trace if the number of an error is a guess.
pub(super) fn note_if_guessed(fault: &Fault, cx: &Context) {
    if matches!(fault, Fault::Error(error) if error.number != 0 && !SEEN.contains(&error.number)) {
        cx.note(Rule::LIKELIEST_SCHEMA_ERROR);
    }
}

/// A node's place as the server prints it: `/*:r[1]/*:a[2]` or `/*:r[1]/@*:k`.
pub(super) fn location(document: &Document, node: NodeId) -> String {
    let step = |node| {
        let local = &document.name(node).local;
        if document.kind(node) == Kind::Attribute {
            return Some(format!("/@*:{local}"));
        }
        let before = document.children(document.parent(node)?).take_while(|&sibling| sibling < node);
        let namesakes =
            before.filter(|&other| document.kind(other) == Kind::Element && document.name(other).local == *local);
        Some(format!("/*:{local}[{}]", namesakes.count() + 1))
    };
    let steps: Vec<_> = successors(Some(node), |&node| document.parent(node)).filter_map(step).collect();
    if steps.is_empty() { "/".to_owned() } else { steps.into_iter().rev().collect() }
}

server_errors! {
    /// A schema is not written as XSD's grammar asks, or uses what the server lacks.
    pub(super) enum SyntaxError {
        0 UnstorableName = "The name of a schema component has at most 1000 characters, and no surrogate pair.",
        572 BadPattern { pattern: String, offset: usize } = "Invalid regular expression \"{pattern}\" near the offset {offset}.",
        2229 UnboundPrefix { prefix: String } = "The name \"{prefix}\" does not denote a namespace.",
        2293 EmptyChoice { at: String } = "Choice cannot be empty unless minOccurs is 0. Location: '{at}'.",
        2297 Misplaced { name: String, at: String } = "Element <{name}> is not valid at location '{at}'.",
        2298 UnknownAttribute { name: String, at: String } = "Attribute '{name}' is not valid at location '{at}'.",
        2299 MissingAttribute { name: &'static str, element: String } = "Required attribute \"{name}\" of XSD element \"{element}\" is missing.",
        2302 Redefined { name: String } = "The name \"{name}\" has already been defined in this scope.",
        2305 TwoTypes { at: String } = "Element or attribute type specified more than once. Location: '{at}'.",
        2306 QualifiedName { name: String } = "The qualified name \"{name}\" was found in a context where only NCName is allowed.",
        2307 Undefined { name: String } = "Reference to an undefined name '{name}'",
        2308 UndefinedInNamespace { name: String, uri: String } = "Reference to an undefined name '{name}' within namespace '{uri}'",
        2309 NotANumber { name: String } = "The value of \"{name}\" is not a valid number.",
        2310 RepeatedAttribute { name: String } = "The attribute \"{name}\" is declared more than once.",
        2312 WrongValueType { name: String, ty: &'static str, value: String } = "The value of attribute '{name}' does not conform to the type definition 'http://www.w3.org/2001/XMLSchema#{ty}': '{value}'.",
        2313 WrongValue { name: String, value: String } = "The attribute \"{name}\" cannot have a value of \"{value}\".",
        2316 MissingBase { at: String } = "The required 'base' attribute is missing. Location: '{at}'.",
        2319 InapplicableFacet { facet: &'static str, at: String } = "This type may not have a '{facet}' facet. Location: '{at}'.",
        2320 RepeatedFacet { facet: &'static str, at: String } = "Duplicate facet '{facet}' found at location '{at}'.",
        2327 MissingContent { name: String } = "The content or definition of <{name}> is missing.",
        2339 MissingMembers { at: String } = "Either a memberType attribute or a simpleType child must be present. Location: '{at}'.",
        2358 TwoBases { at: String } = "Derivation with both a 'base' attribute and an embedded type definition is not supported in this release. Location: '{at}'.",
        2360 NameAndRef { at: String } = "Cannot have both a 'name' and 'ref' attribute. Location: '{at}'.",
        2378 NotASchema = "Expected XML schema document",
        2379 BadName { name: String } = "The name specified is not a valid XML name :'{name}'",
        2380 Text { at: String } = "Mixed content is not allowed at location '{at}'.",
        2382 MinAboveMax { at: String } = "Invalid combination of minOccurs and maxOccurs values, minOccurs has to be less than or equal to maxOccurs. Location: '{at}'.",
        2383 OccursRange { name: String, value: String } = "Invalid value '{value}' for the {name} attribute. The value has to be between 0 and 2147483647.",
        2385 BadTargetNamespace = "Invalid target namespace specified",
        2386 FacetRange { facet: &'static str } = "The value of '{facet}' facet is outside of the allowed range",
        2387 TypeAndRef { at: String } = "Cannot have both 'type' and 'ref' attributes. Location: '{at}'.",
        2391 Redefine = "Redefining XSD schemas is not supported",
        2393 MissingItemType { at: String } = "Either an itemType attribute or a simpleType child must be present. Location: '{at}'.",
        2398 RepeatedId { id: String } = "Duplicate id value found: '{id}'",
        9334 FormAndRef { at: String } = "The 'form' attribute cannot be specified on a local attribute or element definition that has the 'ref' attribute. Location: '{at}'.",
        9336 Unsupported { syntax: String } = "The XML Schema syntax '{syntax}' is not supported.",
        9337 Notation = "The XML Schema type 'NOTATION' is not supported.",
        9340 ImportsItself = "Explicit import of the current target namespace is invalid. References to items in the current target namespace that have already been loaded in the schema collection will be resolved implicitly.",
    }
}

server_errors! {
    /// A component breaks a constraint. `ty` names the type.
    pub(super) enum DefinitionError {
        0 RestrictsQName { ty: String } = "Invalid definition for type '{ty}'. A type cannot restrict xs:QName.",
        0 QNameInUnion { ty: String } = "Invalid definition for type '{ty}'. A union cannot have xs:QName as a member.",
        0 Nondeterministic { ty: String } = "The content model of type '{ty}' can count its repetitions in more than one way.",
        2322 UnrelatedSubstitute = "The element type is not a subclass of the substitution group's head",
        2361 ComplexBase = "The base type of an XSD extension or restriction type must be a simple type.",
        2366 Circular { name: String } = "\"{name}\" has a circular definition.",
        2367 ComplexItem { at: String } = "The item type of an XSD list type must be a simple type. Location: '{at}'.",
        6910 RestrictsUnion { ty: String } = "XML Validation: Invalid definition for type '{ty}'. SQL Server does not currently support restriction of union types.",
        6916 Ambiguous { ty: String } = "XML Validation: The content model of type or model group '{ty}' is ambiguous and thus violates the unique particle attribution constraint. Consult SQL Server Books Online for more information.",
        6932 PresetId { name: QName } = "Invalid definition for element or attribute '{name}'. Value constraints on components of type ID are not allowed.",
        6941 ComplexFromSimple { ty: String } = "Invalid type definition for type '{ty}', types with complex content can only be derived from base types which have complex content",
        6942 SimpleFromComplex { ty: String } = "Invalid type definition for type '{ty}', types with simple content can only be derived from base types which have simple content",
        6943 FinalBase { ty: String } = "Invalid type definition for type '{ty}', the derivation was illegal because 'final' attribute was specified on the base type",
        6944 LooserFacet { ty: String, facet: &'static str } = "Invalid type definition for type '{ty}', '{facet}' facet is not restricting the value space",
        6945 BadFacetValue { ty: String, facet: &'static str } = "Invalid facet value for facet '{facet}' in type definition '{ty}'",
        6946 MinLengthAboveMax { ty: String } = "Invalid type definition for type '{ty}', 'minLength' can not be greater than 'maxLength'",
        6948 MinLengthAboveLength { ty: String } = "Invalid type definition for type '{ty}', 'minLength' can not be greater than 'Length'",
        6949 LengthAboveMax { ty: String } = "Invalid type definition for type '{ty}', 'Length' can not be greater than 'maxLength'",
        6950 FractionAboveTotal { ty: String } = "Invalid type definition for type '{ty}', 'fractionDigits' can not be greater than 'totalDigits'",
        6951 MinInclusiveAboveMax { ty: String } = "Invalid type definition for type '{ty}', 'minInclusive' must be less than or equal to 'maxInclusive' and less than 'maxExclusive'",
        6952 MinExclusiveAboveMax { ty: String } = "Invalid type definition for type '{ty}', 'minExclusive' must be less than or equal to 'maxExclusive' and less than 'maxInclusive'",
        6953 RecursiveType { ty: String } = "Invalid type definition for type '{ty}', recursive type definitions are not allowed",
        6954 RecursiveGroup { name: String } = "Invalid group definition for group '{name}', recursive group definitions are not allowed",
        6955 ComplexAttribute { name: QName } = "Invalid attribute definition for attribute '{name}', attributes type has to be simple type",
        6956 FixedFacet { ty: String, facet: &'static str } = "Invalid type definition for type '{ty}', fixed facet '{facet}' can not be redefined to a different value.",
        6957 FinalHead { name: QName, head: QName } = "Invalid element definition, element '{name}' is not valid derivation of element '{head}'",
        6958 MisplacedAll { ty: String } = "Invalid definition for type '{ty}'. An 'all' group may not appear as the child or parent of any other model group, it must have minOccurs = maxOccurs = 1, its child elements must have maxOccurs = 1",
        6960 TooManyDigits { ty: String } = "Component '{ty}' is outside of allowed range. Maximum for 'fractionDigits' is 10 and maximum number of digits for non fractional part is 28",
        6962 PresetWithoutText { ty: String } = "'default' and 'fixed' values are not allowed on element of this type: '{ty}'",
        6967 MixedDiffers { ty: String } = "Invalid type definition for type '{ty}'. The base and derived types must have the same value for 'mixed' unless deriving by restriction, in which case 'false' is always permitted for the derived type.",
        6968 RestrictsSimple { ty: String } = "Invalid type definition for type '{ty}'. Complex types cannot restrict simple types",
        6970 TwoIds { ty: String } = "Invalid type definition for type '{ty}'. No type may have more than one attribute of any type derived from ID.",
        6971 NewAttribute { ty: String, name: QName } = "Invalid type definition for type '{ty}'. Type contains attribute '{name}' which is not allowed in base type.",
        6972 AttributeType { ty: String, name: QName } = "Invalid redefinition of attribute '{name}' in type '{ty}'. Must be of a type which is a valid restriction of the corresponding attribute in the base type.",
        6973 AttributeOptional { ty: String, name: QName } = "Invalid redefinition of attribute '{name}' in type '{ty}'. Must be required in the derived type if it is required in the base type.",
        6975 AttributeUnfixed { ty: String, name: QName } = "Invalid redefinition of attribute '{name}' in type '{ty}'. Must be fixed to the same value as in the derived type.",
        6976 AttributeExtended { ty: String, name: QName } = "Invalid redefinition of attribute '{name}' in type '{ty}'. Derivation by extension may not redefine attributes.",
        6977 ComplexMember { ty: String, member: String } = "Invalid member type '{member}' in union type '{ty}'. Unions may not have complex member types.",
        6978 BadItemType { ty: String } = "Invalid item type for list type '{ty}'. The item type of a list may not itself be a list, and types derived from ID may not be used as item types in this release.",
        6979 OtherElement { ty: String } = "Invalid restriction for type '{ty}'. The element in the restricted type must have the same name as and a more restrictive type than the corresponding element in the base type.",
        6980 WiderOccurs { ty: String } = "Invalid restriction for type '{ty}'. The particle in the restricted type may not have an occurrence range more permissive than that of the corresponding particle in the base type.",
        6981 NewlyNillable { ty: String } = "Invalid restriction for type '{ty}'. The element in the restricted type may not be nillable if the corresponding element in the base type is not.",
        6982 ElementUnfixed { ty: String } = "Invalid restriction for type '{ty}'. The element in the restricted type must be fixed to the same value as the corresponding element in the derived type.",
        6983 WeakerBlock { ty: String } = "Invalid restriction for type '{ty}'. The element in the restricted type may not have a 'block' value more permissive than the corresponding element in the base type.",
        6984 OutsideWildcard { ty: String } = "Invalid restriction for type '{ty}'. The element in the restricted type must be in one of the namespaces allowed by the base type's wildcard.",
        6985 WiderWildcard { ty: String } = "Invalid restriction for type '{ty}'. The Wildcard in the restricted type must be a valid subset of the corresponding wildcard in the base type, and the processContents may not be more permissive.",
        6986 WiderThanWildcard { ty: String } = "Invalid restriction for type '{ty}'. The effective total range of the model group in the restricted type must be a valid restriction of the occurrence range of the wildcard in the base type.",
        6987 NotForAll { ty: String } = "Invalid restriction for type '{ty}'. An 'all' particle may be restricted only by 'all', 'element', or 'sequence'.",
        6988 NotForChoice { ty: String } = "Invalid restriction for type '{ty}'. A 'choice' particle may be restricted only by 'element', 'choice', or 'sequence'.",
        6989 NotForSequence { ty: String } = "Invalid restriction for type '{ty}'. A 'sequence' particle may be restricted only by 'element' or 'sequence'.",
        6990 GroupMismatch { ty: String } = "Invalid restriction for type '{ty}'. Invalid model group restriction.",
        6991 EmptyMismatch { ty: String } = "Invalid restriction for type '{ty}'. If the base type has empty content, then the derived type must as well, and if the derived type has empty content, then the base type must be emptiable.",
        6992 Inconsistent { ty: String, name: QName } = "The content model of type '{ty}' contains two elements with the same name '{name}' and different types, nullability, or value constraints.",
        6993 PresetDiffers { name: QName } = "Value constraint on use of attribute '{name}' must be consistent with value constraint on its declaration.",
        6994 WiderAttributeWildcard { ty: String } = "Invalid restriction for type '{ty}'. The attribute wildcard in the restricted type must be a valid subset of the corresponding attribute wildcard in the base type, and the processContents may not be more permissive.",
        6995 IdElement { name: String } = "Invalid definition for type or element '{name}'. SQL Server does not permit the built-in XML Schema types 'ID' and 'IDREF' or types derived from them to be used as the type of an element or as the basis for derivation by extension.",
        6996 DoubledBound { ty: String } = "Invalid type definition for type '{ty}'. A type may not have both 'minInclusive' and 'minExclusive' or 'maxInclusive' and 'maxExclusive' facets.",
        6999 PresetQName { name: QName } = "Invalid definition for element or attribute '{name}'. Value constraints on components of type QName are not supported in this release.",
    }
}

server_errors! {
    /// An instance does not fit its schema.
    pub(super) enum ValidationError {
        6901 NotADocument = "XML Validation: XML instance must be a document.",
        6905 UnknownAttribute { name: QName, at: String } = "XML Validation: Attribute '{name}' is not permitted in this context. Location: {at}",
        6906 MissingAttribute { name: QName, at: String } = "XML Validation: Required attribute '{name}' is missing. Location: {at}",
        6908 MissingElement { expected: String, at: String } = "XML Validation: Invalid content. Expected element(s): {expected}. Location: {at}",
        6909 Text { at: String } = "XML Validation: Text node is not allowed at this location, the type was defined with element only content or with simple content. Location: {at}",
        6911 RepeatedInAll { name: QName, at: String } = "XML Validation: Found duplicate element '{name}' in all content model. Location: {at}",
        6912 ElementInValue { name: QName, at: String } = "XML Validation: Element '{name}' found in text only content model. Location: {at}",
        6913 Undeclared { name: QName, at: String } = "XML Validation: Declaration not found for element '{name}'. Location: {at}",
        6914 UnknownType { name: QName, at: String } = "XML Validation: Type definition for type '{name}' was not found, type definition is required before use in a type cast. Location: {at}",
        6917 NotNillable { name: QName, at: String } = "XML Validation: Element '{name}' may not have xsi:nil=\"true\" because it was not defined as nillable or because it has a fixed value constraint. Location: {at}",
        6918 NilWithContent { name: QName, at: String } = "XML Validation: Element '{name}' must not have character or element children, because xsi:nil was set to true. Location: {at}",
        6919 AbstractType { name: QName, at: String } = "XML Validation: The type of element '{name}' is abstract. Instantiation requires the use of xsi:type to specify a non-abstract type. Location: {at}",
        6921 NotFixedValue { name: QName, at: String } = "XML Validation: Element or attribute '{name}' was defined as fixed, the element value has to be equal to value of 'fixed' attribute specified in definition. Location: {at}",
        6922 UnboundPrefix { prefix: String } = "XML Validation: Not able to resolve namespace for prefix:'{prefix}'",
        6923 ExtraElement { name: QName, at: String } = "XML Validation: Unexpected element(s): {name}. Location: {at}",
        6926 BadValue { value: String, at: String } = "XML Validation: Invalid simple type value: '{value}'. Location: {at}",
        6929 BadTypeName { value: String } = "XML Validation: Invalid QName for xsi:type attribute '{value}'.",
        6930 RepeatedId { name: QName, id: String, at: String } = "XML Validation: ID constraint check failed. Found attribute named '{name}' with duplicate ID value '{id}'. Location: {at}",
        6931 DanglingReference { name: QName, id: String } = "XML Validation: IDREF constraint check failed. Found attribute named '{name}' with reference to ID value '{id}', which does not exist",
        6934 AbstractElement { name: QName, at: String } = "XML Validation: Element '{name}' requires substitution, because it was defined as abstract. Location: {at}",
        6936 UnrelatedType { name: QName, from: String, to: String, at: String } = "XML Validation: Invalid cast for element '{name}' from type '{from}' to type '{to}'. Location: {at}",
        6937 BadCanonicalForm { value: String, at: String } = "XML Validation: The canonical form of the value '{value}' is not valid according to the specified type. This can result from the use of pattern facets on non-string types or range restrictions or enumerations on floating-point types. Location: {at}",
        6939 ElementInFixed { name: QName, at: String } = "XML Validation: The element '{name}' is mixed content with a fixed value and therefore not allowed to have element content. Location: {at}",
        6947 TwoIds { at: String } = "XML Validation: Multiple ID attributes found on a single element. Location: {at}",
        6965 WrongElement { expected: String, name: QName, at: String } = "XML Validation: Invalid content. Expected element(s): {expected}. Found: element '{name}' instead. Location: {at}.",
    }
}
