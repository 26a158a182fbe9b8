//! From the date and time types to text, in the styles of CONVERT.

use chrono::Datelike;

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::sql::moment::{HOUR, MINUTE, SECOND, round};
use crate::sql::{Moment, SqlError, Type};

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// The patterns of a style's date and time. Their letters are those of `strftime`, and: `f` for
/// the fraction, `F` for one that is not zero, `g` for one that `datetime` puts after a colon.
struct Layout(&'static str, &'static str);

const ISO: Layout = Layout("Y-m-d", "H:M:SF");

fn layout(style: i32) -> Option<Layout> {
    Some(match style {
        0 | 100 => Layout("b e Y", "l:Mp"),
        1 => Layout("m/d/y", ""),
        2 => Layout("y.m.d", ""),
        3 => Layout("d/m/y", ""),
        4 => Layout("d.m.y", ""),
        5 => Layout("d-m-y", ""),
        6 => Layout("d b y", ""),
        7 => Layout("b d, y", ""),
        10 => Layout("m-d-y", ""),
        11 => Layout("y/m/d", ""),
        12 => Layout("ymd", ""),
        101 => Layout("m/d/Y", ""),
        102 => Layout("Y.m.d", ""),
        103 => Layout("d/m/Y", ""),
        104 => Layout("d.m.Y", ""),
        105 => Layout("d-m-Y", ""),
        106 => Layout("d b Y", ""),
        107 => Layout("b d, Y", ""),
        110 => Layout("m-d-Y", ""),
        111 => Layout("Y/m/d", ""),
        112 => Layout("Ymd", ""),
        8 | 24 | 108 => Layout("", "H:M:S"),
        9 | 109 => Layout("b e Y", "l:M:Sgp"),
        13 | 113 => Layout("d b Y", "H:M:Sg"),
        14 | 114 => Layout("", "H:M:Sg"),
        20 | 120 => Layout("Y-m-d", "H:M:S"),
        21 | 25 | 121 => Layout("Y-m-d", "H:M:Sf"),
        22 => Layout("m/d/y", "l:M:S p"),
        23 => Layout("Y-m-d", ""),
        _ => return None,
    })
}

pub(super) fn styled(moment: Moment, ty: Type, style: Option<i32>, cx: &Context) -> Result<String> {
    cx.note(Rule::DATETIME_STYLES);
    let style = style.unwrap_or(if ty.is_day_count() { 0 } else { 121 });
    match (style, layout(style), ty) {
        (127, _, Type::DateTimeOffset(digits)) => Ok(iso(moment.to_utc(), Type::DateTime2(digits)) + "Z"),
        (126 | 127, ..) => Ok(iso(moment, ty)),
        (26..=35 | 115 | 130 | 131, ..)
        | (_, Some(Layout("", _)), Type::Date)
        | (_, Some(Layout(_, "")), Type::Time(_)) => {
            Err(Fault::unsupported(format!("CONVERT style {style} for {}", ty.name())))
        }
        (_, Some(layout), _) => Ok(write(moment, ty, layout, " ", " ")),
        (_, None, _) => Err(SqlError::BadDateStyle { style, from: ty.name() }.into()),
    }
}

/// ISO 8601 without a zero fraction, which is style 126.
pub(in crate::sql) fn iso(moment: Moment, ty: Type) -> String {
    write(moment, ty, ISO, "T", "")
}

impl Moment {
    /// ISO 8601 with all the digits of the type, as XQuery receives it.
    pub(crate) fn to_xsd(self, ty: Type) -> String {
        write(self, ty, Layout("Y-m-d", "H:M:Sf"), "T", "")
    }
}

fn write(moment: Moment, ty: Type, Layout(date, time): Layout, before_time: &str, before_offset: &str) -> String {
    let expand = |pattern: &str| pattern.chars().map(|letter| field(moment, ty, letter)).collect::<String>();
    let mut text = match ty {
        Type::Date => expand(date),
        Type::Time(_) => expand(time).trim_start().to_owned(),
        _ if date.is_empty() || time.is_empty() => expand(date) + &expand(time),
        _ => expand(date) + before_time + &expand(time),
    };
    if matches!(ty, Type::DateTimeOffset(_)) && !time.is_empty() {
        let (sign, minutes) = (if moment.offset < 0 { '-' } else { '+' }, moment.offset.abs());
        text += &format!("{before_offset}{sign}{:02}:{:02}", minutes / 60, minutes % 60);
    }
    text
}

fn field(moment: Moment, ty: Type, letter: char) -> String {
    let (date, time) = (moment.date(), moment.time_of_day());
    let digits = if ty.is_day_count() { 3 } else { ty.fraction_digits().unwrap_or(0) };
    let step = SECOND / 10i64.pow(digits.into());
    let fraction = round(time % SECOND, step) / step;
    match letter {
        'Y' => format!("{:04}", date.year()),
        'y' => format!("{:02}", date.year() % 100),
        'm' => format!("{:02}", date.month()),
        'b' => MONTHS[date.month0() as usize][..3].to_owned(),
        'd' => format!("{:02}", date.day()),
        'e' => format!("{:2}", date.day()),
        'H' => format!("{:02}", time / HOUR),
        'l' => format!("{:2}", (time / HOUR + 11) % 12 + 1),
        'M' => format!("{:02}", time % HOUR / MINUTE),
        'S' => format!("{:02}", time % MINUTE / SECOND),
        'p' => if time < 12 * HOUR { "AM" } else { "PM" }.to_owned(),
        'f' | 'F' | 'g' if digits == 0 || (letter == 'F' && fraction == 0) => String::new(),
        'g' if ty.is_day_count() => format!(":{fraction:03}"),
        'f' | 'F' | 'g' => format!(".{fraction:0width$}", width = digits.into()),
        literal => literal.to_string(),
    }
}
