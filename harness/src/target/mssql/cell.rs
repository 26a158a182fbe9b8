//! TDS values as cells of the line protocol.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use tiberius::numeric::Numeric;
use tiberius::time::{DateTime2, Time};
use tiberius::{Column, ColumnData, ColumnType};

/// The driver reads money into an `f64`, which from here on cannot tell ten-thousandths apart.
const EXACT_MONEY: f64 = (1_u64 << 39) as f64;

/// A value that has no cell.
#[derive(Debug, Clone, Copy, thiserror::Error)]
pub(super) enum Unreadable {
    #[error("a money value too large for the driver to read exactly")]
    Money,
    #[error("a date or time outside the calendar")]
    Moment,
}

pub(super) fn cell((column, data): (&Column, &ColumnData)) -> Result<Option<String>, Unreadable> {
    let is_money = matches!(column.column_type(), ColumnType::Money | ColumnType::Money4);
    let moment = |text: Option<Option<String>>| text.map(|text| text.ok_or(Unreadable::Moment)).transpose();
    Ok(match data {
        ColumnData::Bit(bit) => bit.map(|bit| u8::from(bit).to_string()),
        ColumnData::U8(number) => number.map(|number| number.to_string()),
        ColumnData::I16(number) => number.map(|number| number.to_string()),
        ColumnData::I32(number) => number.map(|number| number.to_string()),
        ColumnData::I64(number) => number.map(|number| number.to_string()),
        ColumnData::Numeric(number) => number.map(decimal),
        ColumnData::F64(Some(money)) if is_money && money.abs() >= EXACT_MONEY => return Err(Unreadable::Money),
        ColumnData::F64(money) if is_money => money.map(|money| format!("{money:.4}")),
        ColumnData::F64(number) => number.map(float),
        ColumnData::F32(number) => number.map(|number| float(number.into())),
        ColumnData::String(text) => text.as_deref().map(str::to_owned),
        ColumnData::Xml(xml) => xml.as_deref().map(ToString::to_string),
        ColumnData::Guid(guid) => guid.map(|guid| format!("{guid:X}")),
        ColumnData::Binary(bytes) => bytes.as_deref().map(hex),
        ColumnData::Date(date) => moment(date.map(|date| Some(day(1, date.days().into())?.date().to_string())))?,
        ColumnData::Time(time) => {
            moment(time.map(|time| Some(clock(NaiveTime::MIN + since_midnight(time)?, time.scale()))))?
        }
        ColumnData::DateTime2(value) => moment(value.map(|value| Some(iso(date_time2(value)?, value.time().scale()))))?,
        ColumnData::SmallDateTime(value) => moment(value.map(|value| {
            Some(iso(day(1900, value.days().into())? + TimeDelta::minutes(value.seconds_fragments().into()), 0))
        }))?,
        ColumnData::DateTime(value) => moment(value.map(|value| {
            // It counts 300ths of a second, which are shown to the nearest millisecond.
            let time = TimeDelta::milliseconds((i64::from(value.seconds_fragments()) * 10 + 1) / 3);
            Some(iso(day(1900, value.days().into())?.checked_add_signed(time)?, 3))
        }))?,
        ColumnData::DateTimeOffset(value) => moment(value.map(|value| {
            // The wire has the time in UTC.
            let local = date_time2(value.datetime2())? + TimeDelta::minutes(value.offset().into());
            let (sign, minutes) = (if value.offset() < 0 { '-' } else { '+' }, value.offset().unsigned_abs());
            Some(format!(
                "{}{sign}{:02}:{:02}",
                iso(local, value.datetime2().time().scale()),
                minutes / 60,
                minutes % 60
            ))
        }))?,
    })
}

/// The driver's own text adds `.0` at scale 0.
fn decimal(number: Numeric) -> String {
    let scale = usize::from(number.scale());
    let digits = format!("{:01$}", number.value().unsigned_abs(), scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    format!("{}{whole}{}{fraction}", if number.value() < 0 { "-" } else { "" }, if scale > 0 { "." } else { "" })
}

fn float(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    "0x".chars().chain(bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)])).collect()
}

/// The midnight so many days after the start of a year.
fn day(year: i32, days: i64) -> Option<NaiveDateTime> {
    NaiveDateTime::from(NaiveDate::from_yo_opt(year, 1)?).checked_add_signed(TimeDelta::try_days(days)?)
}

fn since_midnight(time: Time) -> Option<TimeDelta> {
    let step = 10_i64.pow(9_u32.checked_sub(time.scale().into())?);
    let time = TimeDelta::nanoseconds(i64::try_from(time.increments()).ok()?.checked_mul(step)?);
    (time.num_days() == 0).then_some(time)
}

fn date_time2(value: DateTime2) -> Option<NaiveDateTime> {
    Some(day(1, value.date().days().into())? + since_midnight(value.time())?)
}

fn iso(moment: NaiveDateTime, scale: u8) -> String {
    format!("{}T{}", moment.date(), clock(moment.time(), scale))
}

/// A fraction has all the digits of its type, unless it is zero.
fn clock(time: NaiveTime, scale: u8) -> String {
    let whole = time.format("%H:%M:%S");
    match time.nanosecond() {
        0 => whole.to_string(),
        fraction => format!("{whole}.{:.1$}", format!("{fraction:09}"), usize::from(scale)),
    }
}
