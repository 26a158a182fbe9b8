-- xqdiff finding 691527c7
-- wrong white space, in 1 case
--
-- Expected:  '2'
-- Actual:    '2 '
-- Exercises: method.sql-values (observed) A SQL value enters a query as the nearest XML Schema
--            type, a date or time with all its fraction digits, and NULL as the empty sequence.
--            https://github.com/RyanLamansky/sql-server-simulator
-- Exercises: method.sql-names (observed) `sql:variable` and `sql:column` name a variable or column
--            that is in scope at the call.
--            https://github.com/RyanLamansky/sql-server-simulator
-- Exercises: cast.double-to-string.plain (documented) A floating-point magnitude from 1.0E-6 up to,
--            but not including, 1.0E6 is written without an exponent.
--            https://learn.microsoft.com/sql/xquery/type-casting-rules-in-xquery
-- Also:      cast.allowed.primitive-to-own-derived, cast.numeric.direct, cast.to-string.canonical,
--            cast.allowed.primitive-to-primitive, parse.fragments, cast.from-string.as-validation
-- From:      case 5, which does not get smaller

declare @v tinyint = 2; select cast('' as xml).query('xs:double(sql:variable("@v"))')
