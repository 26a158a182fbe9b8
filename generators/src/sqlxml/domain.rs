//! The columns that a case can have, and the schema types that suit them.

use Group::*;

/// A row of the type tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Untyped,
    Binary,
    Boolean,
    Number,
    Money,
    Text,
    Id,
    List,
    Date,
    Time,
}

impl Group {
    /// The names of its types in XSD, or in XDR.
    #[rustfmt::skip]
    pub(super) fn names(self, xdr: bool) -> &'static [&'static str] {
        match (self, xdr) {
            (Untyped, _) => &[""],
            (Boolean, _) => &["boolean"],
            (Date, _) => &["date"],
            (Binary, false) => &["base64Binary", "hexBinary"],
            (Binary, true) => &["bin.base64", "bin.hex"],
            (Number, false) => &[
                "integer", "float", "double", "byte", "short", "int", "long", "unsignedByte", "unsignedShort",
                "unsignedInt", "unsignedLong", "positiveInteger",
            ],
            (Number, true) => &["number", "int", "float", "i1", "i2", "i4", "i8", "r4", "r8", "ui1", "ui2", "ui4", "ui8"],
            (Money, false) => &["decimal"],
            (Money, true) => &["fixed.14.4", "fixed14.4"],
            (Text, false) => &["string", "dateTime", "anyURI", "ENTITY", "ENTITIES", "NOTATION", "token"],
            (Text, true) => &[
                "string", "char", "dateTime", "dateTime.tz", "uri", "uuid", "entity", "entities", "enumeration", "notation",
            ],
            (Id, false) => &["ID", "IDREF", "NMTOKEN"],
            (Id, true) => &["id", "idref", "nmtoken"],
            (List, false) => &["IDREFS", "NMTOKENS"],
            (List, true) => &["idrefs", "nmtokens"],
            (Time, false) => &["time"],
            (Time, true) => &["time", "time.tz"],
        }
    }
}

/// What a column's values can go through without an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Tests of existence.
    Presence,
    /// Conversion to a string.
    Strings,
    /// Conversion to a number too, but not by way of a string.
    Days,
    /// Conversion to a number in any way.
    Numbers,
    /// Sums and products.
    Arithmetic,
    /// Being divided by.
    Division,
}

pub(super) struct Domain {
    /// The column's SQL type.
    pub(super) sql: &'static str,
    /// T-SQL literals, the plainest first.
    pub(super) values: &'static [&'static str],
    pub(super) reach: Reach,
    /// The schema types whose conversion succeeds on every value.
    pub(super) groups: &'static [Group],
    /// What conversions make of some values, for comparing with.
    pub(super) images: &'static [&'static str],
}

const fn domain(
    sql: &'static str,
    reach: Reach,
    groups: &'static [Group],
    values: &'static [&'static str],
    images: &'static [&'static str],
) -> Domain {
    Domain { sql, values, reach, groups, images }
}

const NUMERIC: &[Group] = &[Untyped, Untyped, Number, Number, Money, Boolean, Text, Id];
const BEYOND_MONEY: &[Group] = &[Untyped, Number, Boolean, Text];
const TEXTUAL: &[Group] = &[Untyped, Text, Id];
const TEMPORAL: &[Group] = &[Untyped, Text, Date, Date, Time, Time];

pub(super) static KEY: Domain = domain("int", Reach::Division, NUMERIC, &["1", "2", "3", "10"], &[]);
/// The second column of a composite key.
pub(super) static TAG: Domain = domain("char(2)", Reach::Strings, TEXTUAL, &["'x'", "'X'", "'x'", "'y'"], &[]);

pub(super) static INTEGERS: Domain = domain(
    "int",
    Reach::Arithmetic,
    NUMERIC,
    &["1", "0", "2", "4", "9", "10", "-1"],
    &["4.000000000000000e+000", "true"],
);
pub(super) static EXTREME_FLOATS: Domain =
    domain("float", Reach::Numbers, BEYOND_MONEY, &["1e308", "1e-160", "-1.79e308", "2.3e-308", "1e0"], &["1"]);
pub(super) static REALS: Domain =
    domain("real", Reach::Division, NUMERIC, &["0.2", "0.1", "0.5", "16777217"], &["2.0000000e-001", "16777216"]);
pub(super) static BLANKS: Domain = domain("varchar(9)", Reach::Strings, TEXTUAL, &["' '", "''", "'  '", "' a'"], &[]);
pub(super) static WORDS: Domain = domain(
    "nvarchar(9)",
    Reach::Strings,
    TEXTUAL,
    &["'a'", "'A'", "'a '", "'ab'", "'B'", "' '", "''", "N'é'", "'a-c'", "'o''k'", "'<&>'", "' a'", "'10'"],
    &["e", "É", "9"],
);

/// Each domain with its weight.
#[rustfmt::skip]
pub(super) static DOMAINS: &[(usize, &Domain)] = &[
    (12, &INTEGERS),
    (10, &WORDS),
    (1, &EXTREME_FLOATS),
    (2, &domain("int", Reach::Division, NUMERIC, &["1", "3", "2147483647", "-2147483648"], &["2147483648"])),
    (1, &domain("tinyint", Reach::Arithmetic, NUMERIC, &["1", "0", "255"], &["256"])),
    (1, &domain("smallint", Reach::Division, NUMERIC, &["2", "32767", "-32768"], &[])),
    (2, &domain("bigint", Reach::Division, BEYOND_MONEY,
        &["1", "9007199254740993", "9223372036854775807", "-9223372036854775808"], &["9007199254740992"])),
    (6, &domain("bit", Reach::Arithmetic, &[Boolean, Boolean, Boolean, Untyped, Number], &["1", "0"], &["true", "false"])),
    (4, &domain("decimal(9,5)", Reach::Arithmetic, &[Money, Money, Untyped, Number, Boolean, Text],
        &["9.5", "0.00005", "1.23455", "-0.00004", "10"], &["0.0001", "1.2346", "9.5000", "9.50000", "0"])),
    (6, &domain("money", Reach::Arithmetic, NUMERIC,
        &["9.5", "100", "6.175", "0", "-0.0001", "922337203685477.5807"], &["9.5000", "100.0000", "9.50"])),
    (1, &domain("smallmoney", Reach::Division, NUMERIC, &["0.5", "214748.3647", "-214748.3648"], &["0.5000"])),
    (3, &domain("float", Reach::Division, NUMERIC, &["0.5", "0.1", "0.3", "4", "-2.5", "1e14"], &["5.000000000000000e-001"])),
    (4, &REALS),
    (1, &BLANKS),
    (5, &domain("varchar(9)", Reach::Division, &[Untyped, Untyped, Text, Number, Money, Id],
        &["'9'", "'10'", "'010'", "'1.0'", "' 1'", "'-1'", "'1 '"], &["1", "1.0000"])),
    (4, &domain("nvarchar(9)", Reach::Arithmetic, &[Untyped, Text, Number],
        &["''", "'+1'", "'1e1'", "' '", "'.5'", "'1.'", "'2E-1'"], &["0", "1", "10"])),
    (2, &domain("char(3)", Reach::Strings, TEXTUAL, &["'a'", "'AB'", "'abc'", "''"], &["a  "])),
    (2, &domain("varchar(9)", Reach::Strings, &[Boolean, Boolean, Text], &["'true'", "'FALSE'", "'1'", "'0'", "'2'"], &[])),
    (1, &domain("nvarchar(max)", Reach::Strings, TEXTUAL,
        &["replicate('a',4000)", "replicate('a',4000)+'b'", "replicate('a',3999)+'b'"], &["a", "b"])),
    (4, &domain("datetime", Reach::Days, TEMPORAL,
        &["'2024-01-05T06:07:08'", "'2024-02-29T23:59:59.999'", "'2024-01-05T06:07:08.005'", "'1753-01-01T00:00:00'",
            "'9999-12-31T23:59:59.997'", "'1900-01-02T12:00:00'"],
        &["2024-01-05", "2024-03-01", "2024-02-29", "00:00:00", "06:07:08", "06:07:08.007", "1.5"])),
    (1, &domain("smalldatetime", Reach::Days, TEMPORAL,
        &["'2024-01-05T06:07:30'", "'2079-06-06T23:59:00'"], &["2024-01-05", "06:08:00"])),
    (1, &domain("date", Reach::Strings, TEMPORAL, &["'2024-01-05'", "'0001-01-01'", "'9999-12-31'"], &["2024"])),
    (1, &domain("time(3)", Reach::Strings, TEMPORAL, &["'06:07:08'", "'23:59:59.999'", "'00:00:00.5'"], &["00:00:00.500"])),
    (1, &domain("datetime2", Reach::Strings, TEMPORAL,
        &["'2024-01-05T06:07:08'", "'2024-01-05T06:07:08.1234567'"], &["2024-01-05", "06:07:08", "06:07:08.1234567"])),
    (1, &domain("datetimeoffset(0)", Reach::Strings, TEMPORAL,
        &["'2024-01-05T06:07:08+09:00'", "'2024-01-04T21:07:08-14:00'"], &["2024-01-05", "06:07:08+09:00"])),
    (2, &domain("varchar(40)", Reach::Strings, TEMPORAL,
        &["'08:30:00'", "'2024-02-29T08:00:00.1234567+09:00'", "'2024-02-29'", "'2024-02-29t08:00:00.123456789012+09:00'"],
        &["08:15", "08:00:00.1234567+09:00", "08:00:00.123456789012+09"])),
    (1, &domain("uniqueidentifier", Reach::Strings, TEXTUAL,
        &["'0a0b0c0d-0000-0000-0000-00000000000f'", "'F0000000-0000-0000-0000-000000000001'"], &["1"])),
    (1, &domain("varbinary(4)", Reach::Presence, &[Untyped, Binary], &["0x61", "0x", "0x00FF"], &["YQ=="])),
    (1, &domain("int", Reach::Arithmetic, &[Binary], &["1", "0"], &[])),
];
