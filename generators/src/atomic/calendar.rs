//! Spellings of dates and times, put together from parts of which at most one is flawed.

use super::Kind;
use super::spelling::{Quality, Spellings};
use crate::draw::Draw;
use crate::table::{one_of, table};

const YEAR: Spellings = Spellings {
    valid: table!("2000|2000|2001|2024|1999|1900|1753|1582|0999|0002|9998"),
    invalid: table!("200|20|02000|+2000|２０００|"),
    extreme: table!("0001|9999|0000|-0001|-2000|-9999|-10000|10000|12345"),
};
const MONTH: Spellings = Spellings { valid: table!("01|02|06|12"), invalid: table!("00|13|1|001|Jan"), extreme: &[] };
const DAY: Spellings = Spellings { valid: table!("01|15|28|31"), invalid: table!("00|32|1|001"), extreme: &[] };
const MONTH_DAY: Spellings = Spellings {
    valid: table!("01-01|01-01|01-31|02-28|03-01|04-30|06-15|12-31|12-31"),
    invalid: table!("02-30|04-31|06-31|09-31|11-31|01-32|01-00|00-01|13-01|1-01|01-1|0101|01/01"),
    extreme: &[],
};
const TIME: Spellings = Spellings {
    valid: table!(
        "00:00:00|00:00:00|12:00:00|23:59:59|01:02:03|13:30:00|24:00:00|24:00:00.000|12:00:00.0|12:00:00.5
        12:00:00.120|00:00:00.001|23:59:59.999"
    ),
    invalid: table!(
        "24:00:01|24:01:00|24:00:00.1|25:00:00|12:60:00|12:00:60|12:00|1:02:03|12:00:00.|12:00:00,5|120000|"
    ),
    extreme: table!(
        "12:00:00.1234567|12:00:00.12345675|12:00:00.12345674|00:00:00.00000001|23:59:59.9999999|23:59:59.99999995
        12:00:00.123456789|12:00:00.0005"
    ),
};
const ZONE: Spellings = Spellings {
    valid: table!("||||Z|Z|Z|+00:00|-00:00|+01:00|-05:00|+05:30|-00:30|+14:00|-14:00|+13:59"),
    invalid: table!("z|+14:01|-14:01|+15:00|+01:60|+1:00|+01|+0100| Z|Z+01:00|UTC"),
    extreme: &[],
};
const TEE: Spellings = Spellings { valid: &["T"], invalid: &[" ", "t", ""], extreme: &[] };

pub(super) fn spelling(draw: &mut Draw, kind: Kind, quality: Quality) -> String {
    if let Some(day) = special_day(draw, kind, quality) {
        let time = if kind == Kind::DateTime { ["T", draw.pick(TIME.valid)] } else { ["", ""] };
        return [day, time[0], time[1], draw.pick(ZONE.valid)].concat();
    }
    let parts: &[(&str, &Spellings)] = match kind {
        Kind::DateTime => &[("", &YEAR), ("-", &MONTH_DAY), ("", &TEE), ("", &TIME), ("", &ZONE)],
        Kind::Date => &[("", &YEAR), ("-", &MONTH_DAY), ("", &ZONE)],
        Kind::Time => &[("", &TIME), ("", &ZONE)],
        Kind::YearMonth => &[("", &YEAR), ("-", &MONTH), ("", &ZONE)],
        Kind::Year => &[("", &YEAR), ("", &ZONE)],
        Kind::MonthDay => &[("--", &MONTH_DAY), ("", &ZONE)],
        Kind::Day => &[("---", &DAY), ("", &ZONE)],
        _ => &[("--", &MONTH), ("", &ZONE)],
    };
    let start = draw.below(parts.len());
    let flawed = (start..parts.len()).chain(0..start).find(|&index| !parts[index].1.of(quality).is_empty());
    let part = |(index, (lead, spellings)): (usize, &(&'static str, &Spellings))| {
        [*lead, draw.pick(if Some(index) == flawed { spellings.of(quality) } else { spellings.valid })]
    };
    parts.iter().enumerate().flat_map(part).collect()
}

/// Days whose parts cannot be drawn apart: leap days, and the ends of the calendar.
fn special_day(draw: &mut Draw, kind: Kind, quality: Quality) -> Option<&'static str> {
    match (kind, quality) {
        _ if draw.percent(75) => None,
        (Kind::DateTime | Kind::Date, Quality::Valid) => Some(one_of!(draw, "2000-02-29|2024-02-29|0004-02-29")),
        (Kind::DateTime | Kind::Date, Quality::Invalid) => Some(one_of!(draw, "1900-02-29|2023-02-29|2100-02-29")),
        (Kind::DateTime | Kind::Date, Quality::Extreme) => Some(one_of!(draw, "0001-01-01|9999-12-31")),
        (Kind::MonthDay, Quality::Valid) => Some("--02-29"),
        (Kind::Month, Quality::Extreme) => Some("--05--"),
        _ => None,
    }
}
