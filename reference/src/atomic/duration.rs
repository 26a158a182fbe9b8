//! `xs:duration`.

use std::cmp::Ordering;
use std::fmt;

use chrono::{Datelike, NaiveDate};

use super::moment::{nanoseconds, write_fraction};
use super::text::split_digits;
use super::{Result, ValueError};
use crate::context::Context;
use crate::rules::Rule;

const MILLISECOND: i128 = 1_000_000;
const SECOND: i128 = 1000 * MILLISECOND;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;
const DAY: i128 = 24 * HOUR;
const LARGEST_SERVER_FIELD: i128 = 9999;

/// The two parts never differ in sign.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Duration {
    months: i128,
    nanoseconds: i128,
}

impl Duration {
    pub(super) fn parse(text: &str, cx: &Context) -> Result<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (fields, fraction) = read_fields(text).ok_or(ValueError::Invalid)?;
        let [years, months, days, hours, minutes, seconds] = fields;
        let too_large = years > i32::MAX.into() || fields[1..].iter().any(|&field| field > LARGEST_SERVER_FIELD);
        if too_large && cx.applies(Rule::DURATION_RANGE) {
            return Err(ValueError::OutOfRange);
        }
        let mut fraction = i128::from(fraction);
        if fraction % MILLISECOND != 0 && cx.applies(Rule::DURATION_PRECISION) {
            fraction = (fraction + MILLISECOND / 2) / MILLISECOND * MILLISECOND;
        }
        if months >= 12 || hours >= 24 || minutes >= 60 || seconds >= 60 {
            cx.note(Rule::DURATION_CARRIES);
        }
        let nanoseconds = days * DAY + hours * HOUR + minutes * MINUTE + seconds * SECOND + fraction;
        Ok(Self { months: sign * (years * 12 + months), nanoseconds: sign * nanoseconds })
    }

    /// XML Schema's partial order: two durations must compare alike from each of four dates.
    pub(super) fn order(&self, other: &Self) -> Option<Ordering> {
        let [first, rest @ ..] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)]
            .map(|(year, month)| self.end(year, month).cmp(&other.end(year, month)));
        rest.iter().all(|&order| order == first).then_some(first)
    }

    /// When the duration ends if it starts with the given month, in nanoseconds since some epoch.
    fn end(&self, year: i128, month: i128) -> i128 {
        // The calendar repeats after 400 years, which keeps the date within chrono's range.
        const CYCLE_MONTHS: i128 = 400 * 12;
        const CYCLE_DAYS: i128 = 146_097;
        let months = year * 12 + month - 1 + self.months;
        let (cycles, months) = (months.div_euclid(CYCLE_MONTHS), months.rem_euclid(CYCLE_MONTHS) as u32);
        let date = NaiveDate::from_ymd_opt(months as i32 / 12, months % 12 + 1, 1).unwrap_or_default();
        (cycles * CYCLE_DAYS + i128::from(date.num_days_from_ce())) * DAY + self.nanoseconds
    }
}

/// The six fields of `PnYnMnDTnHnMn.nS`, and the fraction of the seconds in nanoseconds.
fn read_fields(text: &str) -> Option<([i128; 6], u32)> {
    let text = text.strip_prefix('P').filter(|text| !text.is_empty() && !text.ends_with('T'))?;
    let (date, time) = text.split_once('T').unwrap_or((text, ""));
    let (time, fraction) = match time.strip_suffix('S').and_then(|time| time.rsplit_once('.')) {
        Some((whole, fraction)) if matches!(split_digits(fraction), (digits, "") if !digits.is_empty()) => {
            (format!("{whole}S"), nanoseconds(fraction))
        }
        _ => (time.to_owned(), 0),
    };
    let mut fields = [0; 6];
    for ((mut rest, units), fields) in [(date, "YMD"), (&time, "HMS")].into_iter().zip(fields.chunks_mut(3)) {
        for (unit, field) in units.chars().zip(fields) {
            let (digits, after) = split_digits(rest);
            if let Some(after) = after.strip_prefix(unit) {
                *field = digits.parse::<i64>().ok()?.into();
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some((fields, fraction))
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (months, time) = (self.months.abs(), self.nanoseconds.abs());
        if months == 0 && time == 0 {
            return f.write_str("PT0S");
        }
        let write_fields = |f: &mut fmt::Formatter<'_>, fields: &[(i128, char)]| {
            fields.iter().filter(|(amount, _)| *amount != 0).try_for_each(|(amount, unit)| write!(f, "{amount}{unit}"))
        };
        f.write_str(if self.months < 0 || self.nanoseconds < 0 { "-P" } else { "P" })?;
        write_fields(f, &[(months / 12, 'Y'), (months % 12, 'M'), (time / DAY, 'D')])?;
        if time % DAY != 0 {
            f.write_str("T")?;
        }
        write_fields(f, &[(time % DAY / HOUR, 'H'), (time % HOUR / MINUTE, 'M')])?;
        if time % MINUTE != 0 {
            write!(f, "{}", time % MINUTE / SECOND)?;
            write_fraction((time % SECOND) as u32, 0, f)?;
            f.write_str("S")?;
        }
        Ok(())
    }
}
