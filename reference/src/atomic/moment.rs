//! The date and time types.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use chrono::{Datelike, NaiveDate, NaiveDateTime, SubsecRound, TimeDelta, Timelike};
use ecow::EcoString;

use super::text::split_digits;
use super::{Result, Type, ValueError};
use crate::context::Context;
use crate::rules::Rule;

const SERVER_FRACTION_DIGITS: u16 = 7;
const LAST_SERVER_YEAR: i32 = 9999;
/// Fills in the parts that a type lacks. The year is a leap year, and the month has 31 days.
const DEFAULT_DATE: (i32, u32, u32) = (1972, 1, 1);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment {
    local: NaiveDateTime,
    /// Minutes east of UTC.
    zone: Option<i16>,
    /// The seconds are written with at least this many places.
    places: u8,
}

/// A type's lexical form before the zone: `Y`ear, `M`onth, `D`ay, `t`ime, and literal characters.
fn layout(ty: Type) -> &'static str {
    match ty {
        Type::Time => "t",
        Type::Date => "Y-M-D",
        Type::GYearMonth => "Y-M",
        Type::GYear => "Y",
        Type::GMonthDay => "--M-D",
        Type::GDay => "---D",
        Type::GMonth => "--M",
        _ => "Y-M-DTt",
    }
}

impl Moment {
    pub(super) fn parse(text: &str, ty: Type, cx: &Context) -> Result<Self> {
        let mut moment = Self { places: 0, ..Self::parse_verbatim(text, ty)? };
        if moment.zone.is_none() && matches!(ty, Type::Date | Type::Time) && !cx.applies(Rule::ZONE_OPTIONAL) {
            return Err(ValueError::Invalid);
        }
        if text.starts_with("24:") || text.contains("T24:") {
            cx.note(Rule::END_OF_DAY);
        }
        // Rounding panics at the end of chrono's range.
        if moment.local.year() == NaiveDate::MAX.year() {
            return Err(ValueError::OutOfRange);
        }
        let rounded = moment.local.round_subsecs(SERVER_FRACTION_DIGITS);
        if rounded != moment.local && cx.applies(Rule::TIME_PRECISION) {
            moment = Self { local: rounded, ..moment }.narrowed(ty);
        }
        // There is no year 0, so the end of the year -1 is the start of the year 1.
        if moment.local.year() == 0 {
            moment.local = moment.local.with_year(1).ok_or(ValueError::OutOfRange)?;
        }
        if text.starts_with('-') && matches!(ty, Type::Date | Type::DateTime) && cx.applies(Rule::NO_NEGATIVE_YEAR)
            || moment.local.year().abs() > LAST_SERVER_YEAR && cx.applies(Rule::YEAR_RANGE)
        {
            return Err(ValueError::OutOfRange);
        }
        Ok(moment)
    }

    /// Reads the lexical form with no dialect's limits, and remembers the places of the seconds.
    pub(super) fn parse_verbatim(text: &str, ty: Type) -> Result<Self> {
        Reader(text).moment(ty).map(|moment| moment.narrowed(ty)).ok_or(ValueError::Invalid)
    }

    /// Keeps the parts that a type has.
    pub(super) fn narrowed(self, to: Type) -> Self {
        let has = |part| layout(to).contains(part);
        let (year, month, day) = DEFAULT_DATE;
        let date = NaiveDate::from_ymd_opt(
            if has('Y') { self.local.year() } else { year },
            if has('M') { self.local.month() } else { month },
            if has('D') { self.local.day() } else { day },
        );
        let time = if has('t') { self.local.time() } else { Default::default() };
        Self { local: date.map_or(self.local, |date| date.and_time(time)), ..self }
    }

    pub(super) fn compare(&self, other: &Self, cx: &Context) -> Ordering {
        if self.zone.is_some() != other.zone.is_some() {
            cx.note(Rule::IMPLICIT_ZONE);
        }
        let zone_gap = self.zone.unwrap_or(0) - other.zone.unwrap_or(0);
        (self.local - other.local).cmp(&TimeDelta::minutes(zone_gap.into()))
    }

    pub(super) fn to_text(self, ty: Type, cx: &Context) -> EcoString {
        if self.zone.is_some() {
            cx.note(Rule::ZONE_KEPT);
        }
        ecow::eco_format!("{}", fmt::from_fn(|f| self.write(ty, f)))
    }

    fn write(&self, ty: Type, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = self.local;
        for part in layout(ty).chars() {
            match part {
                'Y' => write!(f, "{}{:04}", if at.year() < 0 { "-" } else { "" }, at.year().abs())?,
                'M' => write!(f, "{:02}", at.month())?,
                'D' => write!(f, "{:02}", at.day())?,
                't' => {
                    write!(f, "{:02}:{:02}:{:02}", at.hour(), at.minute(), at.second())?;
                    write_fraction(at.nanosecond(), self.places.into(), f)?;
                }
                literal => f.write_char(literal)?,
            }
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_char('Z'),
            Some(zone) => {
                write!(f, "{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}

/// The nanoseconds that the digits after a point stand for.
pub(super) fn nanoseconds(fraction: &str) -> u32 {
    fraction.bytes().chain([b'0'; 9]).take(9).fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
}

/// Writes the point and the digits after it, without trailing zeros past `least_places`.
pub(super) fn write_fraction(mut nanoseconds: u32, least_places: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut places = 9;
    while places > least_places && nanoseconds.is_multiple_of(10) {
        nanoseconds /= 10;
        places -= 1;
    }
    if places > 0 { write!(f, ".{nanoseconds:0places$}") } else { Ok(()) }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn moment(&mut self, ty: Type) -> Option<Moment> {
        let (mut year, mut month, mut day) = DEFAULT_DATE;
        let (mut time, mut places) = (TimeDelta::zero(), 0);
        for part in layout(ty).chars() {
            match part {
                'Y' => year = self.year()?,
                'M' => month = self.pair(12)?,
                'D' => day = self.pair(31)?,
                't' => (time, places) = self.time()?,
                literal => self.expect(literal)?,
            }
        }
        let zone = if self.0.is_empty() { None } else { Some(self.zone()?) };
        let local = NaiveDateTime::from(NaiveDate::from_ymd_opt(year, month, day)?).checked_add_signed(time)?;
        self.0.is_empty().then_some(Moment { local, zone, places })
    }

    fn year(&mut self) -> Option<i32> {
        let sign = self.expect('-').map_or(1, |()| -1);
        let digits = self.digits();
        let year: i32 = digits.parse().ok()?;
        (year != 0 && (digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0'))).then_some(sign * year)
    }

    /// The time since midnight, and how many places its seconds have.
    fn time(&mut self) -> Option<(TimeDelta, u8)> {
        let minutes = self.hours_and_minutes(24)?;
        self.expect(':')?;
        let seconds = minutes * 60 + self.pair(59)?;
        let fraction = match self.expect('.') {
            Some(()) => Some(self.digits()).filter(|digits| !digits.is_empty())?,
            None => "",
        };
        let time = TimeDelta::new(seconds.into(), nanoseconds(fraction))?;
        (time <= TimeDelta::days(1)).then_some((time, fraction.len().min(9) as u8))
    }

    fn zone(&mut self) -> Option<i16> {
        if self.expect('Z').is_some() {
            return Some(0);
        }
        let sign = self.expect('+').map(|()| 1).or_else(|| self.expect('-').map(|()| -1))?;
        self.hours_and_minutes(14).map(|minutes| sign * minutes as i16)
    }

    fn hours_and_minutes(&mut self, most_hours: u32) -> Option<u32> {
        let hours = self.pair(most_hours)?;
        self.expect(':')?;
        Some(hours * 60 + self.pair(59)?).filter(|&minutes| minutes <= most_hours * 60)
    }

    fn pair(&mut self, most: u32) -> Option<u32> {
        let digits = self.digits();
        digits.parse().ok().filter(|&value| digits.len() == 2 && value <= most)
    }

    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.0) = split_digits(self.0);
        digits
    }

    fn expect(&mut self, literal: char) -> Option<()> {
        self.0 = self.0.strip_prefix(literal)?;
        Some(())
    }
}
