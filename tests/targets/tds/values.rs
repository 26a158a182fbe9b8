//! Cells as typed TDS values, after [MS-TDS] 2.2.5.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

/// `SQL_Latin1_General_CP1_CI_AS`.
pub(super) const COLLATION: [u8; 5] = [0x09, 0x04, 0xD0, 0x00, 0x34];

/// The size of a `max` type.
const MAX: u16 = 0xFFFF;

pub(super) struct Column {
    name: String,
    /// The length, the precision or the digits of a second.
    size: u16,
    scale: u8,
}

impl Column {
    /// From a type as it is declared, such as `numeric(10,2)`.
    pub(super) fn new(declared: &str) -> Self {
        let mut parts = declared.split(['(', ',', ')']).map(str::trim);
        let name = match parts.next().unwrap() {
            "text" => "varchar",
            "ntext" => "nvarchar",
            "image" => "varbinary",
            "decimal" => "numeric",
            // These hold only NULL in the reference.
            "sql_variant" | "hierarchyid" | "geometry" | "geography" => "int",
            name => name,
        };
        let mut number = || parts.next().and_then(|part| part.parse().ok());
        Self { name: name.to_owned(), size: number().unwrap_or(MAX), scale: number().unwrap_or(0) as u8 }
    }

    pub(super) fn type_info(&self) -> Vec<u8> {
        let size = self.size as u8;
        let sized = |token, unit, collation: &[u8]| {
            [&[token][..], &self.size.saturating_mul(unit).to_le_bytes(), collation].concat()
        };
        match self.name.as_str() {
            "bit" => vec![0x68, 1],
            "tinyint" | "smallint" | "int" | "bigint" => vec![0x26, self.width()],
            "real" | "float" => vec![0x6D, self.width()],
            "smallmoney" | "money" => vec![0x6E, self.width()],
            "smalldatetime" | "datetime" => vec![0x6F, self.width()],
            "numeric" => vec![0x6C, self.width(), size, self.scale],
            "uniqueidentifier" => vec![0x24, 16],
            "date" => vec![0x28],
            "time" => vec![0x29, size],
            "datetime2" => vec![0x2A, size],
            "datetimeoffset" => vec![0x2B, size],
            "binary" => sized(0xAD, 1, &[]),
            "varbinary" => sized(0xA5, 1, &[]),
            "char" => sized(0xAF, 1, &COLLATION),
            "varchar" => sized(0xA7, 1, &COLLATION),
            "nchar" => sized(0xEF, 2, &COLLATION),
            "nvarchar" => sized(0xE7, 2, &COLLATION),
            "xml" => vec![0xF1, 0],
            other => panic!("no TDS type for {other}"),
        }
    }

    /// A value with its length.
    pub(super) fn value(&self, cell: Option<&str>) -> Vec<u8> {
        let is_string = self.name.ends_with("char") || self.name.ends_with("binary");
        let is_chunked = self.name == "xml" || is_string && self.size == MAX;
        match cell.map(|cell| self.bytes(cell)) {
            None if is_chunked => vec![0xFF; 8],
            None if is_string => vec![0xFF; 2],
            None => vec![0],
            Some(bytes) if is_chunked => {
                // The length is not announced, and a chunk may end within a character.
                let chunks = bytes.chunks(1001).flat_map(|chunk| [&(chunk.len() as u32).to_le_bytes(), chunk].concat());
                (u64::MAX - 1).to_le_bytes().into_iter().chain(chunks).chain([0; 4]).collect()
            }
            Some(bytes) if is_string => [&(bytes.len() as u16).to_le_bytes(), bytes.as_slice()].concat(),
            Some(bytes) => [vec![bytes.len() as u8], bytes].concat(),
        }
    }

    fn width(&self) -> u8 {
        match (self.name.as_str(), self.size) {
            ("bit" | "tinyint", _) => 1,
            ("smallint", _) => 2,
            ("int" | "real" | "smallmoney" | "smalldatetime", _) => 4,
            ("numeric", ..=9) => 5,
            ("numeric", ..=19) => 9,
            ("numeric", ..=28) => 13,
            ("numeric", _) => 17,
            _ => 8,
        }
    }

    fn bytes(&self, cell: &str) -> Vec<u8> {
        let units = || cell.replace('.', "").parse::<i128>().unwrap();
        let local = || cell.parse::<NaiveDateTime>().unwrap();
        match self.name.as_str() {
            "bit" | "tinyint" | "smallint" | "int" | "bigint" | "smallmoney" => low(units(), self.width()),
            "money" => [low(units() >> 32, 4), low(units(), 4)].concat(),
            "numeric" => [vec![u8::from(units() >= 0)], low(units().abs(), self.width() - 1)].concat(),
            "real" => (cell.parse::<f64>().unwrap() as f32).to_le_bytes().into(),
            "float" => cell.parse::<f64>().unwrap().to_le_bytes().into(),
            "date" => low(days(1, cell.parse().unwrap()), 3),
            "time" => self.time(cell.parse().unwrap()),
            "datetime2" => self.date_time(local()),
            "datetimeoffset" => {
                let moment = DateTime::parse_from_rfc3339(cell).unwrap();
                [self.date_time(moment.naive_utc()), low(moment.offset().local_minus_utc() / 60, 2)].concat()
            }
            "smalldatetime" => {
                [low(days(1900, local().date()), 2), low(ticks(local().time()) / 600_000_000, 2)].concat()
            }
            "datetime" => {
                [low(days(1900, local().date()), 4), low((ticks(local().time()) * 3 + 50_000) / 100_000, 4)].concat()
            }
            "uniqueidentifier" => {
                let mut bytes = unhex(&cell.replace('-', ""));
                [0..4, 4..6, 6..8].into_iter().for_each(|field| bytes[field].reverse());
                bytes
            }
            "binary" | "varbinary" => unhex(&cell[2..]),
            "char" | "varchar" => encoding_rs::WINDOWS_1252.encode(cell).0.into(),
            _ => utf16(cell),
        }
    }

    fn time(&self, time: NaiveTime) -> Vec<u8> {
        let width = [3, 3, 3, 4, 4, 5, 5, 5][usize::from(self.size)];
        low(ticks(time) / 10_i64.pow(7 - u32::from(self.size)), width)
    }

    fn date_time(&self, moment: NaiveDateTime) -> Vec<u8> {
        [self.time(moment.time()), low(days(1, moment.date()), 3)].concat()
    }
}

pub(super) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The low bytes of a number, least significant first.
fn low(number: impl Into<i128>, count: u8) -> Vec<u8> {
    number.into().to_le_bytes()[..count.into()].into()
}

fn days(since_year: i32, date: NaiveDate) -> i64 {
    (date - NaiveDate::from_yo_opt(since_year, 1).unwrap()).num_days()
}

/// Tenths of a microsecond.
fn ticks(time: NaiveTime) -> i64 {
    i64::from(time.num_seconds_from_midnight()) * 10_000_000 + i64::from(time.nanosecond() / 100)
}

fn unhex(digits: &str) -> Vec<u8> {
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}
