//! The values of the date and time types.

use chrono::{Datelike, NaiveDate};

use super::Type;
use crate::context::Context;
use crate::rules::Rule;

pub(super) const SECOND: i64 = 10_000_000;
pub(super) const MINUTE: i64 = 60 * SECOND;
pub(super) const HOUR: i64 = 60 * MINUTE;
pub(super) const DAY: i64 = 24 * HOUR;

// Days since 1900-01-01.
const YEAR_1: i64 = -693_595;
const YEAR_1753: i64 = -53_690;
const YEAR_10000: i64 = 2_958_464;

/// A local date and time. A `time` lies on 1900-01-01, and only `datetimeoffset` has an offset.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Moment {
    /// Tenths of a microsecond since 1900-01-01.
    pub(super) ticks: i64,
    /// Minutes east of Greenwich.
    pub(super) offset: i16,
}

impl Moment {
    /// Midnight of a date, if there is such a date.
    pub(super) fn from_date(year: u32, month: u32, day: u32) -> Option<Self> {
        let date = NaiveDate::from_ymd_opt(year.try_into().ok().filter(|year| (1..=9999).contains(year))?, month, day)?;
        Some(Self { ticks: (i64::from(date.num_days_from_ce()) - 1 + YEAR_1) * DAY, offset: 0 })
    }

    pub(super) fn date(self) -> NaiveDate {
        NaiveDate::from_num_days_from_ce_opt((self.ticks.div_euclid(DAY) - YEAR_1 + 1) as i32).unwrap_or_default()
    }

    pub(super) fn time_of_day(self) -> i64 {
        self.ticks.rem_euclid(DAY)
    }

    pub(super) fn to_utc(self) -> Self {
        Self { ticks: self.ticks - i64::from(self.offset) * MINUTE, offset: 0 }
    }

    /// The nearest value of a date or time type, unless that is out of its range.
    pub(super) fn fit(self, ty: Type, cx: &Context) -> Option<Self> {
        let time = self.time_of_day();
        let midnight = self.ticks - time;
        let to_digits = |digits: u8| {
            let step = SECOND / 10i64.pow(digits.into());
            // The last instant of all is cut, not rounded out of range.
            let has_no_next_day = matches!(ty, Type::Time(_)) || midnight == (YEAR_10000 - 1) * DAY;
            if has_no_next_day { round(time, step).min(DAY - step) } else { round(time, step) }
        };
        let (ticks, days) = match ty {
            Type::Time(digits) => (to_digits(digits), 0..1),
            Type::DateTime2(digits) | Type::DateTimeOffset(digits) => {
                (midnight + to_digits(digits), YEAR_1..YEAR_10000)
            }
            Type::DateTime => {
                cx.note(Rule::DATETIME_ROUNDING);
                (midnight + to_300ths(time), YEAR_1753..YEAR_10000)
            }
            Type::SmallDateTime => (midnight + round(to_300ths(time), MINUTE), 0..1 << 16),
            _ => (midnight, YEAR_1..YEAR_10000),
        };
        let fitted = Self { ticks, offset: if matches!(ty, Type::DateTimeOffset(_)) { self.offset } else { 0 } };
        [fitted, fitted.to_utc()].iter().all(|moment| days.contains(&moment.ticks.div_euclid(DAY))).then_some(fitted)
    }
}

pub(super) fn round(ticks: i64, step: i64) -> i64 {
    (ticks + step / 2) / step * step
}

fn to_300ths(time: i64) -> i64 {
    (round(time * 300, SECOND) + 150) / 300
}
