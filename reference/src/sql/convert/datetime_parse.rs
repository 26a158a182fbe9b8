//! From text to the date and time types, under the language `us_english`.

use super::datetime_text::MONTHS;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::sql::moment::{HOUR, MINUTE, SECOND};
use crate::sql::{Exact, Moment, SqlError, Type};

/// The order of the parts of a date that does not begin with a year of four digits.
#[derive(Clone, Copy)]
enum Order {
    Mdy,
    Dmy,
    Ymd,
}

/// What the text says, before it is known to be a real date.
#[derive(Default)]
struct Fields<'a> {
    date: Option<[u32; 3]>,
    clock: [u32; 3],
    fraction: &'a str,
    /// Thousandths written after a colon.
    milliseconds: u32,
    zone: Option<Zone>,
    /// Whether a `T` joins the date to the time.
    is_iso: bool,
    has_time: bool,
}

#[derive(Clone, Copy)]
enum Zone {
    Z,
    Minutes(i16),
}

pub(super) fn parse(text: &str, from: Type, to: Type, style: Option<i32>, cx: &Context) -> Result<Moment> {
    cx.note(Rule::DATETIME_FROM_TEXT);
    let order = match style.unwrap_or(0) {
        3..=6 | 13 | 103..=106 | 113 => Order::Dmy,
        2 | 11 | 12 | 102 | 111 | 112 => Order::Ymd,
        0..=14 | 20..=25 | 100..=114 | 120 | 121 | 126 | 127 => Order::Mdy,
        style => return Err(Fault::unsupported(format!("CONVERT style {style} for {}", to.name()))),
    };
    let bad_syntax = || if to == Type::SmallDateTime { SqlError::SmallDateTimeSyntax } else { SqlError::DateSyntax };
    let fields = Reader { rest: text.trim_matches(' ') }.fields(order).ok_or_else(bad_syntax)?;
    let zone_suits_day_count = match fields.zone {
        Some(Zone::Z) => fields.is_iso || !fields.has_time,
        zone => zone.is_none(),
    };
    if to.is_day_count() && (fields.fraction.len() > 3 || !zone_suits_day_count) {
        return Err(bad_syntax().into());
    }
    fields.moment().and_then(|moment| moment.fit(to, cx)).ok_or_else(|| {
        if to.is_day_count() { SqlError::DateOutOfRange { from: from.family(), to: to.name() } } else { bad_syntax() }
            .into()
    })
}

impl Fields<'_> {
    fn moment(&self) -> Option<Moment> {
        let [year, month, day] = self.date.unwrap_or([1900, 1, 1]);
        let [hour, minute, second] = self.clock.map(i64::from);
        if hour > 23 || minute > 59 || second > 59 {
            return None;
        }
        let fraction = Exact::from_digits(false, "", self.fraction, 7)?.units as i64;
        let time =
            hour * HOUR + minute * MINUTE + second * SECOND + fraction + i64::from(self.milliseconds) * (SECOND / 1000);
        let offset = if let Some(Zone::Minutes(minutes)) = self.zone { minutes } else { 0 };
        Some(Moment { ticks: Moment::from_date(year, month, day)?.ticks + time, offset })
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn fields(mut self, order: Order) -> Option<Fields<'a>> {
        let mut fields = Fields::default();
        if !self.is_at_time() && !self.rest.is_empty() {
            let start = self.rest;
            fields.date = Some(self.attempt(|reader| reader.named_date()).or_else(|| self.numeric_date(order))?);
            let is_iso_date = matches!(start.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _, b'T', ..]);
            fields.is_iso = is_iso_date && self.eat("T");
        }
        if !fields.is_iso {
            self.skip(&[' ']);
        }
        if fields.is_iso || self.is_at_time() {
            self.time(&mut fields)?;
        }
        self.skip(&[' ']);
        fields.zone = self.attempt(Self::zone);
        self.rest.is_empty().then_some(fields)
    }

    fn numeric_date(&mut self, order: Order) -> Option<[u32; 3]> {
        let first = self.digits(8)?;
        let Some(separator) = ["-", "/", "."].into_iter().find(|separator| self.eat(separator)) else {
            return match first.len() {
                4 => Some([year(first)?, 1, 1]),
                6 | 8 => {
                    let (year_digits, rest) = first.split_at(first.len() - 4);
                    Some([year(year_digits)?, rest[..2].parse().ok()?, rest[2..].parse().ok()?])
                }
                _ => None,
            };
        };
        let second = self.digits(4)?;
        let third = self.eat(separator).then(|| self.digits(4))??;
        let [y, m, d] = match order {
            _ if first.len() == 4 => [first, second, third],
            _ if second.len() == 4 => [second, first, third],
            Order::Ymd => [first, second, third],
            Order::Mdy => [third, first, second],
            Order::Dmy => [third, second, first],
        };
        Some([year(y)?, m.parse().ok()?, d.parse().ok()?])
    }

    /// A date with the name of its month, and its day and year in any place.
    fn named_date(&mut self) -> Option<[u32; 3]> {
        let (mut month, mut numbers) = (None, Vec::new());
        while numbers.len() + usize::from(month.is_some()) < 3 && !self.rest.is_empty() && !self.is_at_time() {
            match self.attempt(Self::month) {
                Some(named) if month.is_none() => month = Some(named),
                Some(_) => return None,
                None => numbers.push(self.digits(4)?),
            }
            self.skip(&[' ', ',', '-', '/']);
        }
        let (y, d) = match numbers[..] {
            [y] if y.len() == 4 => (y, "1"),
            [y, d] if y.len() == 4 => (y, d),
            [d, y] => (y, d),
            _ => return None,
        };
        Some([year(y)?, month?, d.parse().ok()?])
    }

    fn month(&mut self) -> Option<u32> {
        (1..).zip(MONTHS).find(|(_, name)| self.eat(name) || self.eat(&name[..3])).map(|(month, _)| month)
    }

    fn is_at_time(mut self) -> bool {
        self.digits(2).is_some() && (self.eat(":") || self.half_of_day().is_some())
    }

    fn time(&mut self, fields: &mut Fields<'a>) -> Option<()> {
        fields.has_time = true;
        let start = self.rest;
        fields.clock[0] = self.number(2)?;
        for part in &mut fields.clock[1..] {
            if self.eat(":") {
                *part = self.number(2)?;
            }
        }
        if fields.is_iso && start.len() - self.rest.len() != "hh:mm:ss".len() {
            return None;
        }
        if self.eat(".") {
            if !fields.is_iso {
                self.skip(&[' ']);
            }
            fields.fraction = self.digits(usize::MAX)?;
        } else if !fields.is_iso && self.eat(":") {
            fields.milliseconds = self.number(3)?;
        }
        let hour = &mut fields.clock[0];
        match self.attempt(Self::half_of_day) {
            Some(_) if fields.is_iso => return None,
            Some(0) if *hour > 12 => return None,
            Some(half) if *hour <= 12 => *hour = *hour % 12 + half,
            _ => {}
        }
        Some(())
    }

    /// The hour at which AM or PM begins.
    fn half_of_day(&mut self) -> Option<u32> {
        self.skip(&[' ']);
        if self.eat("AM") { Some(0) } else { self.eat("PM").then_some(12) }
    }

    fn zone(&mut self) -> Option<Zone> {
        if self.eat("Z") {
            return Some(Zone::Z);
        }
        let sign = if self.eat("-") { -1 } else { self.eat("+").then_some(1)? };
        let (hours, minutes) = (self.number(2)?, self.eat(":").then(|| self.number(2))??);
        let offset = (hours * 60 + minutes) as i16;
        (minutes < 60 && offset <= 14 * 60).then_some(Zone::Minutes(sign * offset))
    }

    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn eat(&mut self, word: &str) -> bool {
        let split = self.rest.split_at_checked(word.len()).filter(|(head, _)| head.eq_ignore_ascii_case(word));
        split.map(|(_, rest)| self.rest = rest).is_some()
    }

    fn skip(&mut self, characters: &[char]) {
        self.rest = self.rest.trim_start_matches(characters);
    }

    fn digits(&mut self, most: usize) -> Option<&'a str> {
        let (digits, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        (1..=most).contains(&digits.len()).then_some(digits)
    }

    fn number(&mut self, most_digits: usize) -> Option<u32> {
        self.digits(most_digits)?.parse().ok()
    }
}

/// A year of two digits lies between 1950 and 2049.
fn year(digits: &str) -> Option<u32> {
    let number = digits.parse().ok()?;
    match digits.len() {
        4 => Some(number),
        1 | 2 => Some(number + if number < 50 { 2000 } else { 1900 }),
        _ => None,
    }
}
