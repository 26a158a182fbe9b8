//! The tokens of a reply, after [MS-TDS] 2.2.7.

use super::values::{COLLATION, Column, utf16};

const MORE: u16 = 0x01;
const FAILED: u16 = 0x02;
const COUNTED: u16 = 0x10;

#[derive(Default)]
pub(super) struct Tokens(pub(super) Vec<u8>);

impl Tokens {
    /// Accepts a login for TDS 7.4, with the collation and the packet size.
    pub(super) fn welcome(self) -> Self {
        self.sized(0xE3, &[&[7, 5], &COLLATION, &[0]])
            .sized(0xAD, &[&[1, 0x74, 0, 0, 4], &short_text("xqdiff"), &[17, 0, 0, 0]])
            .sized(0xE3, &[&[4], &short_text("4096"), &short_text("4096")])
            .end()
    }

    pub(super) fn result_set(self, columns: &[Column], rows: &[Vec<Option<String>>]) -> Self {
        let tokens = rows.iter().fold(self.columns(columns), |tokens, row| tokens.row(columns, row));
        tokens.done(MORE | COUNTED, rows.len())
    }

    pub(super) fn columns(mut self, columns: &[Column]) -> Self {
        self.0.push(0x81);
        self.0.extend((columns.len() as u16).to_le_bytes());
        for column in columns {
            // No user type, nullable, the type, and no name.
            self.0.extend([&[0, 0, 0, 0, 1, 0], column.type_info().as_slice(), &[0]].concat());
        }
        self
    }

    pub(super) fn row(mut self, columns: &[Column], cells: &[Option<String>]) -> Self {
        self.0.push(0xD1);
        self.0.extend(columns.iter().zip(cells).flat_map(|(column, cell)| column.value(cell.as_deref())));
        self
    }

    /// Ends the reply with an error.
    pub(super) fn error(self, number: u32, severity: u8, message: &str) -> Self {
        let message = utf16(&message.chars().take(2047).collect::<String>());
        let length = (message.len() as u16 / 2).to_le_bytes();
        let (state, no_procedure, line) = (1, [0], 1_u32.to_le_bytes());
        let server = short_text("test");
        self.sized(0xAA, &[&number.to_le_bytes(), &[state, severity], &length, &message, &server, &no_procedure, &line])
            .done(FAILED, 0)
    }

    pub(super) fn end(self) -> Self {
        self.done(0, 0)
    }

    fn done(mut self, status: u16, count: usize) -> Self {
        self.0.extend([&[0xFD][..], &status.to_le_bytes(), &[0, 0], &(count as u64).to_le_bytes()].concat());
        self
    }

    fn sized(mut self, token: u8, fields: &[&[u8]]) -> Self {
        let body = fields.concat();
        self.0.extend([&[token][..], &(body.len() as u16).to_le_bytes(), &body].concat());
        self
    }
}

fn short_text(text: &str) -> Vec<u8> {
    [vec![text.len() as u8], utf16(text)].concat()
}
