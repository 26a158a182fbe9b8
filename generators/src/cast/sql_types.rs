//! SQL's scalar types, the texts at their edges, and conversions among them.

use crate::atomic::Kind;
use crate::draw::{Draw, choose};
use crate::sql::Literal;
use crate::table::{one_of, table};

/// A group of SQL types that read the same texts.
pub(crate) struct SqlType {
    names: &'static [&'static str],
    /// The XQuery types whose values are near to theirs.
    pub(crate) kinds: &'static [Kind],
    /// T-SQL literals that suit all the group.
    literals: &'static [&'static str],
    /// Texts at and past the edges of its members.
    texts: &'static [&'static str],
    /// The CONVERT styles that bear on it.
    styles: &'static [&'static str],
}

const INTEGERS: SqlType = SqlType {
    names: table!("int|int|bigint|smallint|tinyint|integer|INT"),
    kinds: &[Kind::Integer, Kind::Integer, Kind::Decimal, Kind::Double],
    literals: table!("0|1|2|7|42|100|255"),
    texts: table!(
        "0|-0|+1|-1|007| 1 |255|256|32767|32768|-32768|-32769|2147483647|2147483648|-2147483648|-2147483649
        9223372036854775807|9223372036854775808|-9223372036854775808||+|-|- 1|1.0|1.5|1e2|1,000|x|true|0x1"
    ),
    styles: &["0"],
};
const BIT: SqlType = SqlType {
    names: &["bit"],
    kinds: &[Kind::Boolean, Kind::Boolean, Kind::Integer],
    literals: table!("0|1"),
    texts: table!("0|1|2|-1|00|true|false|TRUE|False| true ||yes|1.0|99999999999999999999"),
    styles: &["0"],
};
const DECIMALS: SqlType = SqlType {
    names: table!("decimal|decimal(5,2)|decimal(5,2)|numeric(4,1)|decimal(9)|decimal(38,10)|numeric(20,12)|dec(10,4)"),
    kinds: &[Kind::Decimal, Kind::Decimal, Kind::Integer, Kind::Double],
    literals: table!("0|1|1.50|-2.5|0.05|123.456|-0.004|0.123456789012"),
    texts: table!(
        "0|-0.0|1.5|2.5|-2.5|.5|5.|1.005|-0.004|999.99|999.994|999.995|1000| 1.5 |+1.5|0.12345678905|1e2||.|x|1,5
        999999999999999999|9999999999999999999999999999.5|999999999999999999999999999999999999999"
    ),
    styles: &["0"],
};
const MONEY: SqlType = SqlType {
    names: table!("money|money|smallmoney"),
    kinds: &[Kind::Decimal, Kind::Integer],
    literals: table!("0|2500.00|1.5|-1.2345|1234.565|0.005"),
    texts: table!(
        "0|1.5|-1.5|1.23455|1.23454|$1.50|-$1|1,234.5|214748.3647|214748.3648|922337203685477.5807
        922337203685477.5808||1e2|x"
    ),
    styles: table!("0|1|2|126"),
};
const FLOATS: SqlType = SqlType {
    names: table!("float|float|real|float(24)|float(25)|double precision"),
    kinds: &[Kind::Double, Kind::Float, Kind::Decimal],
    literals: table!("0e0|1e0|0.1e0|-2.5e0|1.5e10|1e6|999999e0|1e-7|1234567.891e0|0.333333333333333333e0"),
    texts: table!(
        "0|-0|1|0.1|.5|5.|1e2|1E+2|1d2|1.5E-7| 1.5 |16777217|3.4e38|3.5e38|1e-46|1.79e308|1.8e308|1e-400|INF|NaN||1e|x"
    ),
    styles: table!("0|1|2|3|126"),
};
const CHARACTERS: SqlType = SqlType {
    names: table!(
        "nvarchar(max)|varchar(max)|nvarchar(40)|varchar(40)|nvarchar(3)|varchar(3)|nvarchar(2)|nchar(4)|char(4)|varchar
        nvarchar|char|NVarChar (9)|sysname"
    ),
    kinds: &[Kind::String, Kind::String, Kind::Double, Kind::Boolean, Kind::DateTime],
    literals: table!("''|'a'|'A'|'abc'|'abcd'|'a '|' a'|'1'|'<&>'|'a''b'|N'é€'|N'Āł'|N'日本'|N'a😀'"),
    texts: table!("|a|abc|abcd|abcde|a  | a|é€|Āł∞|日本|😀|a😀|ab😀|&lt;&amp;|a&#13;&#10;|'"),
    styles: &["0"],
};
const BINARIES: SqlType = SqlType {
    names: table!("varbinary(max)|varbinary(max)|varbinary(2)|varbinary|binary(4)|binary(2)"),
    kinds: &[Kind::Base64, Kind::Base64, Kind::Hex],
    literals: table!("0x|0x00|0x41|0x4142|0x414243|0xFBFF|0x41004200"),
    texts: table!("|QQ==|QUI=|QUJD|QUJDREU=|QU JD|QQ|Q|4142|0x4142|0x414|0xZZ|!"),
    styles: table!("0|1|2"),
};
const MOMENTS: SqlType = SqlType {
    names: table!(
        "date|datetime|datetime|smalldatetime|datetime2|datetime2(0)|datetime2(3)|datetimeoffset|datetimeoffset(2)|time
        time(0)|time(3)"
    ),
    kinds: &[Kind::DateTime, Kind::DateTime, Kind::Date, Kind::Time],
    literals: table!(
        "'2000-01-01'|'2024-02-29T01:02:03'|'1999-12-31T23:59:59.997'|'2020-01-02T03:04:05.120'|'2001-06-15T13:30:29'"
    ),
    texts: table!(
        "2000-01-01|20000101|2024-02-29|2023-02-29|1900-02-29|0001-01-01|1752-12-31|1753-01-01|1899-12-31|2079-06-06
        2079-06-07|9999-12-31|2000-01-01Z|2000-01-01+02:00|2000-01-01T12:00:00|2000-01-01 12:00|2000-01-01T12:00:00Z
        2000-01-01T23:30:00-05:00|2000-01-01T00:30:00+14:00|2000-01-01T00:00:00+14:01|2000-01-01T12:00:00.001
        2000-01-01T12:00:00.005|2000-01-01T12:00:29.999|2000-01-01T12:00:30|1999-12-31T23:59:59.999
        2000-01-01T12:00:00.1234567|2000-01-01T12:00:00.12345675|9999-12-31T23:59:59.9999999|2000-01-01T24:00:00
        12:00|12:00:00.5|23:59:59.9999|12:00:00Z|12:00:00+01:00|2000-13-01||x"
    ),
    styles: table!(
        "0|1|3|8|9|14|20|21|22|23|100|101|102|103|104|105|106|107|108|109|110|111|112|113|114|120|121|126|127"
    ),
};
const GUID: SqlType = SqlType {
    names: &["uniqueidentifier"],
    kinds: &[Kind::String],
    literals: table!("'0a1b2c3d-0000-4000-8000-00000000abcd'|'FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF'"),
    texts: table!(
        "0a1b2c3d-0000-4000-8000-00000000abcd|{0A1B2C3D-0000-4000-8000-00000000ABCD}|0a1b2c3d00004000800000000000abcd
        0a1b2c3d-0000-4000-8000-00000000abcdef|0a1b2c3d-0000-4000-8000-00000000abc
        0a1b2c3g-0000-4000-8000-00000000abcd|"
    ),
    styles: &["0"],
};

impl SqlType {
    pub(crate) fn any(draw: &mut Draw) -> &'static Self {
        choose! { draw;
            4 => &INTEGERS,
            1 => &BIT,
            3 => &DECIMALS,
            2 => &MONEY,
            3 => &FLOATS,
            4 => &CHARACTERS,
            2 => &BINARIES,
            5 if draw.uses("dates") => &MOMENTS,
            1 => &GUID,
        }
    }

    pub(crate) fn name(&self, draw: &mut Draw) -> &'static str {
        draw.pick(self.names)
    }

    pub(crate) fn literal(&self, draw: &mut Draw) -> &'static str {
        draw.pick(self.literals)
    }

    pub(super) fn text(&self, draw: &mut Draw) -> &'static str {
        draw.pick(self.texts)
    }

    /// An expression of one of these types.
    pub(crate) fn value(&self, draw: &mut Draw) -> String {
        format!("cast({} as {})", draw.pick(self.literals), draw.pick(self.names))
    }
}

/// A conversion in T-SQL alone, of the kind that `value()` ends with.
pub(super) fn conversion(draw: &mut Draw) -> String {
    let group = SqlType::any(draw);
    let numbers = [&INTEGERS, &BIT, &DECIMALS, &MONEY, &FLOATS];
    let (value, target) = choose! { draw;
        4 => (Literal(group.text(draw)).to_string(), group.name(draw)),
        4 => (group.value(draw), one_of!(draw, "varchar(40)|varchar(40)|nvarchar(40)|varchar|varchar(2)|nvarchar(2)
            char(9)")),
        2 => (group.value(draw), group.name(draw)),
        3 => (draw.pick(&numbers).value(draw), draw.pick(&numbers).name(draw)),
        1 => (one_of!(draw, "255|256|-1|2.5|-2.5|999.995|32768|2147483648|1e10|3.5e38
            2.9e0").to_owned(), draw.pick(&numbers).name(draw)),
        1 => (SqlType::any(draw).value(draw), group.name(draw)),
    };
    let attempt = if draw.percent(15) { "try_" } else { "" };
    choose! { draw;
        4 => format!("select {attempt}cast({value} as {target})"),
        4 => format!("select {attempt}convert({target}, {value}, {})", draw.pick(group.styles)),
        1 => format!("declare @v {target} = {value}; select @v"),
    }
}
