//! The errors of the script language.

use crate::fault::{ServerErrors, server_errors};
use crate::sql::SqlError;

type Name = &'static str;

/// The numbers here and in [`SqlError`] that a recording or Microsoft's pages confirm.
const CONFIRMED: &[u32] = &[
    102, 107, 174, 207, 209, 227, 232, 235, 241, 242, 244, 245, 248, 257, 258, 292, 293, 305, 318, 344, 402, 421, 493,
    525, 526, 529, 1934, 2722, 5335, 6314, 6328, 6348, 6352, 6354, 6355, 6358, 6360, 6869, 6870, 6871, 6872, 6874,
    8113, 8114, 8115, 8117, 8134, 8137, 8159, 8172, 9500, 9501, 9506, 9516, 9518, 9519, 50000,
];

/// Whether this is an error of T-SQL itself whose number no source confirms.
pub(super) fn is_assumed(number: u32) -> bool {
    let declared = [SyntaxError::NUMBERS, BindError::NUMBERS, RunError::NUMBERS, SqlError::NUMBERS];
    declared.iter().any(|numbers| numbers.contains(&number)) && !CONFIRMED.contains(&number)
}

server_errors! {
    /// Raised while a batch is read.
    pub(super) enum SyntaxError {
        102 Near { token: String } = "Incorrect syntax near '{token}'.",
        103 NameTooLong { start: String } = "The identifier that starts with '{start}' is too long. Maximum length is 128.",
        105 UnclosedQuote { rest: String } = "Unclosed quotation mark after the character string '{rest}'.",
        111 SchemaNotFirst = "'CREATE SCHEMA' must be the first statement in a query batch.",
        113 UnclosedComment = "Missing end comment mark '*/'.",
        125 CaseTooDeep = "Case expressions may only be nested to level 10.",
        131 TooLong { size: u32, name: Name, most: u16 } =
            "The size ({size}) given to the type '{name}' exceeds the maximum allowed for any data type ({most}).",
        134 VariableDeclaredTwice { name: String } =
            "The variable name '{name}' has already been declared. Variable names must be unique within a query batch or stored procedure.",
        137 UndeclaredVariable { name: String } = "Must declare the scalar variable \"{name}\".",
        141 AssignmentAmongColumns =
            "A SELECT statement that assigns a value to a variable must not be combined with data-retrieval operations.",
        156 NearKeyword { keyword: String } = "Incorrect syntax near the keyword '{keyword}'.",
        168 FloatOutOfRange { text: String } =
            "The floating point value '{text}' is out of the range of computer representation (8 bytes).",
        192 ScaleAbovePrecision = "The scale must be less than or equal to the precision.",
        243 UnknownCastType { name: String } = "Type {name} is not a defined system type.",
        291 CastTypeTakesNoSize { name: Name } = "CAST or CONVERT: invalid attributes specified for type '{name}'",
        318 NodesNeedAlias = "The table (and its columns) returned by a table-valued method need to be aliased.",
        319 WithNeedsSemicolon =
            "Incorrect syntax near the keyword 'with'. If this statement is a common table expression, an xmlnamespaces clause or a change tracking context clause, the previous statement must be terminated with a semicolon.",
        1001 ZeroLength = "Length or precision specification 0 is invalid.",
        1002 BadScale { scale: u32 } = "Specified scale {scale} is invalid.",
        1007 NumberOutOfRange { text: String } =
            "The number '{text}' is out of the range for numeric representation (maximum precision 38).",
        1087 UndeclaredTable { name: String } = "Must declare the table variable \"{name}\".",
        2715 UnknownType { number: usize, name: String } =
            "Column, parameter, or variable #{number}: Cannot find data type {name}.",
        2716 TypeTakesNoSize { number: usize, name: Name } =
            "Column, parameter, or variable #{number}: Cannot specify a column width on data type {name}.",
        2717 NationalTooLong { size: u32, name: Name } =
            "The size ({size}) given to the type '{name}' exceeds the maximum allowed (4000).",
        2739 LegacyVariable = "The text, ntext, and image data types are invalid for local variables.",
        2750 TooPrecise { number: usize, precision: u32, most: u8 } =
            "Column or parameter #{number}: Specified column precision {precision} is greater than the maximum precision of {most}.",
        4145 NotACondition { token: String } =
            "An expression of non-boolean type specified in a context where a condition is expected, near '{token}'.",
        8113 NotAMutator { method: String } =
            "Incorrect use of the XML data type method '{method}'. A mutator method is expected in this context.",
        10709 UnevenRows = "The number of columns for each row in a table value constructor must be the same.",
        10738 TooManyRows =
            "The number of row value expressions in the INSERT statement exceeds the maximum allowed number of 1000 row values.",
    }
}

server_errors! {
    /// Raised while a statement's names and types are resolved.
    pub(super) enum BindError {
        104 OrderOutsideUnion =
            "ORDER BY items must appear in the select list if the statement contains a UNION, INTERSECT or EXCEPT operator.",
        107 UnknownPrefix { prefix: String } =
            "The column prefix '{prefix}' does not match with a table name or alias name used in the query.",
        108 OrderPosition { position: i64 } =
            "The ORDER BY position number {position} is out of range of the number of items in the select list.",
        109 TooFewValues =
            "There are more columns in the INSERT statement than values specified in the VALUES clause. The number of values in the VALUES clause must match the number of columns specified in the INSERT statement.",
        110 TooManyValues =
            "There are fewer columns in the INSERT statement than values specified in the VALUES clause. The number of values in the VALUES clause must match the number of columns specified in the INSERT statement.",
        116 WideSubquery =
            "Only one expression can be specified in the select list when the subquery is not introduced with EXISTS.",
        120 TooFewItems =
            "The select list for the INSERT statement contains fewer items than the insert list. The number of SELECT values must match the number of INSERT columns.",
        121 TooManyItems =
            "The select list for the INSERT statement contains more items than the insert list. The number of SELECT values must match the number of INSERT columns.",
        130 NestedAggregate =
            "Cannot perform an aggregate function on an expression containing an aggregate or a subquery.",
        145 OrderOutsideDistinct = "ORDER BY items must appear in the select list if SELECT DISTINCT is specified.",
        147 MisplacedAggregate =
            "An aggregate may not appear in the WHERE clause unless it is in a subquery contained in a HAVING clause or a select list, and the column being aggregated is an outer reference.",
        174 ArgumentCount { function: Name, count: usize } = "The {function} function requires {count} argument(s).",
        189 ArgumentRange { function: Name, least: usize, most: usize } =
            "The {function} function requires {least} to {most} arguments.",
        205 UnevenUnion =
            "All queries combined using a UNION, INTERSECT or EXCEPT operator must have an equal number of expressions in their target lists.",
        207 UnknownColumn { name: String } = "Invalid column name '{name}'.",
        208 UnknownTable { name: String } = "Invalid object name '{name}'.",
        209 AmbiguousColumn { name: String } = "Ambiguous column name '{name}'.",
        213 ValuesDoNotMatchTable = "Column name or number of supplied values does not match table definition.",
        227 UnknownMethod { name: String } = "\"{name}\" is not a valid function, property, or field.",
        258 NoMethods { ty: String } = "Cannot call methods on {ty}.",
        263 StarWithoutTable = "Must specify table to select from.",
        264 ColumnListedTwice { name: String } =
            "The column name '{name}' is specified more than once in the SET clause or column list of an INSERT.",
        306 LegacyNotSortable =
            "The text, ntext, and image data types cannot be compared or sorted, except when using IS NULL or LIKE operator.",
        344 RemoteFunction { reference: String, first: String } =
            "Remote function reference '{reference}' is not allowed, and the column name '{first}' could not be found or is ambiguous.",
        408 ConstantOrder { position: usize } =
            "A constant expression was encountered in the ORDER BY list, position {position}.",
        421 NotDistinct { ty: Name } = "The {ty} data type cannot be selected as DISTINCT because it is not comparable.",
        493 NodeUsedDirectly { column: String } =
            "The column '{column}' that was returned from the nodes() method cannot be used directly. It can only be used with one of the four XML data type methods, exist(), nodes(), query(), and value(), or in IS NULL and IS NOT NULL checks.",
        525 NodeConverted { ty: String } =
            "The column that was returned from the nodes() method cannot be converted to the data type {ty}. It can only be used with one of the four XML data type methods, exist(), nodes(), query(), and value(), or in IS NULL and IS NOT NULL checks.",
        526 DifferentTypings { operation: Name } =
            "{operation} of XML types constrained by different XML schema collections and/or DOCUMENT/CONTENT option is not allowed. Use the CONVERT function to run this query.",
        544 ExplicitIdentity { table: String } =
            "Cannot insert explicit value for identity column in table '{table}' when IDENTITY_INSERT is set to OFF.",
        1011 AliasUsedTwice { name: String } = "The correlation name '{name}' is specified multiple times in a FROM clause.",
        1013 SameExposedName { name: String } =
            "The objects \"{name}\" and \"{name}\" in the FROM clause have the same exposed names. Use correlation names to distinguish them.",
        1033 OrderInSubquery =
            "The ORDER BY clause is invalid in views, inline functions, derived tables, subqueries, and common table expressions, unless TOP, OFFSET or FOR XML is also specified.",
        1046 SubqueryNotAllowed = "Subqueries are not allowed in this context. Only scalar expressions are allowed.",
        1056 TooManyColumns =
            "The number of elements in the select list exceeds the maximum allowed number of 4096 elements.",
        1060 TopNotInteger = "The number of rows provided for a TOP or FETCH clauses row count parameter must be an integer.",
        2722 MethodNotAllowed = "Xml data type methods are not allowed in expressions in this context.",
        4104 Unbound { name: String } = "The multi-part identifier \"{name}\" could not be bound.",
        4121 UnknownReceiver { first: String, reference: String } =
            "Cannot find either column \"{first}\" or the user-defined function or aggregate \"{reference}\", or the name is ambiguous.",
        4127 CoalesceOfNulls = "At least one of the arguments to COALESCE must be an expression that is not the NULL constant.",
        4151 NullIfOfNull =
            "The type of the first argument to NULLIF cannot be the NULL constant because the type of the first argument has to be known.",
        5335 NotUnionOperand { ty: Name } =
            "The data type {ty} cannot be used as an operand to the UNION, INTERSECT or EXCEPT operators because it is not comparable.",
        6314 UnknownCollection { name: String } = "Collection specified does not exist in metadata : '{name}'",
        6352 BadSchemaSource =
            "Invalid parameter specified. XML Schema Collections can only be created from a string literal, or from a variable typed as a string or untyped XML.",
        6869 PrefixRedefined { prefix: String } = "Attempt to redefine namespace prefix '{prefix}'",
        6870 InvalidPrefix { prefix: String, bad: char, code: u32 } =
            "Prefix '{prefix}' used in WITH XMLNAMESPACES clause contains an invalid XML identifier. '{bad}'(0x{code:04X}) is the first character at fault.",
        6871 ReservedPrefix =
            "Prefix 'xmlns' used in WITH XMLNAMESPACES is reserved and cannot be used as a user-defined prefix.",
        6872 XmlPrefixMisbound =
            "XML namespace prefix 'xml' can only be associated with the URI http://www.w3.org/XML/1998/namespace. This URI cannot be used with other prefixes.",
        6874 EmptyUri = "Empty URI is not allowed in WITH XMLNAMESPACES clause.",
        8116 ArgumentType { ty: String, position: usize, function: Name } =
            "Argument data type {ty} is invalid for argument {position} of {function} function.",
        8120 NotAggregated { column: String } =
            "Column '{column}' is invalid in the select list because it is not contained in either an aggregate function or the GROUP BY clause.",
        8133 CaseOfNulls =
            "At least one of the result expressions in a CASE specification must be an expression other than the NULL constant.",
        8137 MisplacedMutator =
            "Incorrect use of the XML data type method 'modify'. A non-mutator method is expected in this context.",
        8155 UnnamedColumn { position: usize, table: String } =
            "No column name was specified for column {position} of '{table}'.",
        8156 ColumnNamedTwice { name: String, table: String } = "The column '{name}' was specified multiple times for '{table}'.",
        8158 TooFewNames { table: String } = "'{table}' has more columns than were specified in the column list.",
        8159 TooManyNames { table: String } = "'{table}' has fewer columns than were specified in the column list.",
        8172 ArgumentNotLiteral { position: usize, method: Name } =
            "The argument {position} of the XML data type method \"{method}\" must be a string literal.",
        9500 BadValueType { name: String } = "The data type '{name}' used in the VALUE method is invalid.",
        9501 UnresolvedVariable { name: String } =
            "XQuery: Unable to resolve sql:variable('{name}'). The variable must be declared as a scalar TSQL variable.",
        9506 NodesOfOtherType = "The XMLDT method 'nodes' can only be invoked on columns of type xml.",
        9516 EmptyColumnName { name: String } =
            "XQuery: The name or one of the parts of a multi-part name supplied to sql:column('{name}') is empty. Empty names cannot be used to identify objects, columns or variables in SQL.",
        9518 InvalidColumnName { name: String } =
            "XQuery: The name or one of the parts of a multi-part name that starts with '{name}' supplied to sql:column() is not a valid SQL identifier - it contains invalid characters.",
        9519 InvalidVariableName { name: String } =
            "XQuery: The name supplied to sql:variable('{name}') is not a valid SQL variable name. Variable names must start with the '@' symbol followed by at least one character.",
    }
}

server_errors! {
    /// Raised while a statement runs.
    pub(super) enum RunError {
        127 NegativeTop = "A TOP N or FETCH rowcount value may not be negative.",
        506 BadEscape { escape: String } = "The invalid escape character \"{escape}\" was specified in a LIKE predicate.",
        512 SubqueryRows =
            "Subquery returned more than 1 value. This is not permitted when the subquery follows =, !=, <, <= , >, >= or when the subquery is used as an expression.",
        515 NullNotAllowed { column: String, table: String } =
            "Cannot insert the value NULL into column '{column}', table '{table}'; column does not allow nulls. INSERT fails.",
        536 NegativeLength { function: Name } = "Invalid length parameter passed to the {function} function.",
        547 NoReferencedRow { table: String } =
            "The INSERT statement conflicted with the FOREIGN KEY constraint. The conflict occurred in table \"{table}\".",
        1702 TooManyColumns { table: String } = "CREATE TABLE failed because table '{table}' exceeds the maximum of 1024 columns.",
        1767 UnknownReferencedTable { table: String } = "Foreign key references invalid table '{table}'.",
        1776 NoReferencedKey { table: String } =
            "There are no primary or candidate keys in the referenced table '{table}' that match the referencing column list in the foreign key.",
        1778 ReferencedType { column: String } =
            "The referenced column is not the same data type as referencing column '{column}' in the foreign key.",
        1911 UnknownKeyColumn { name: String } = "Column name '{name}' does not exist in the target table or view.",
        1919 BadKeyType { column: String, table: String } =
            "Column '{column}' in table '{table}' is of a type that is invalid for use as a key column in an index.",
        1934 WrongOptions { statement: Name, options: String } =
            "{statement} failed because the following SET options have incorrect settings: '{options}'. Verify that SET options are correct for use with indexed views and/or indexes on computed columns and/or filtered indexes and/or query notifications and/or XML data type methods and/or spatial index operations.",
        2627 DuplicateKey { kind: Name, table: String } =
            "Violation of {kind} constraint. Cannot insert duplicate key in object '{table}'.",
        2628 Truncated { table: String, column: String } =
            "String or binary data would be truncated in table '{table}', column '{column}'.",
        2705 ColumnDeclaredTwice { name: String, table: String } =
            "Column names in each table must be unique. Column name '{name}' in table '{table}' is specified more than once.",
        2714 ObjectExists { name: String } = "There is already an object named '{name}' in the database.",
        2760 UnknownSchema { name: String } =
            "The specified schema name \"{name}\" either does not exist or you do not have permission to use it.",
        3701 NoTableToDrop { name: String } =
            "Cannot drop the table '{name}', because it does not exist or you do not have permission.",
        3726 TableIsReferenced { name: String } =
            "Could not drop object '{name}' because it is referenced by a FOREIGN KEY constraint.",
        6328 CollectionInUse { name: String, table: String } =
            "Specified collection '{name}' cannot be dropped because it is used by object '{table}'.",
        6348 CollectionExists { name: String } =
            "Specified collection '{name}' cannot be created because it already exists or you do not have permission.",
        8110 TwoPrimaryKeys { table: String } = "Cannot add multiple PRIMARY KEY constraints to table '{table}'.",
        15151 NoCollectionToDrop { name: String } =
            "Cannot drop the xml schema collection '{name}', because it does not exist or you do not have permission.",
        50000 Raised { message: String } = "{message}",
    }
}
