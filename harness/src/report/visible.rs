//! Shows text from cases and targets so that nothing in it hides, and nothing in it acts.

use std::fmt::Write;

use xqdiff_reference::Outcome;

/// Whether a character prints as nothing, as a blank other than the space, or upsets what shows it.
pub(super) fn is_invisible(character: char) -> bool {
    let formats = matches!(character, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{E0000}'..);
    let no_glyph = matches!(character, '\u{D7FC}'..='\u{F8FF}' | '\u{FDD0}'..='\u{FDEF}' | '\u{FFF0}'..='\u{FFFC}');
    let noncharacter = u32::from(character) & 0xFFFE == 0xFFFE;
    character != ' ' && (character.is_control() || character.is_whitespace() || formats || no_glyph || noncharacter)
}

/// The text on one line, with escapes for what is invisible.
pub(crate) fn escaped(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        if is_invisible(character) {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// An answer as lines: one a row, with its cells in quotes, and then the error.
pub(super) fn answer_lines(answer: &Outcome) -> Vec<String> {
    let cell = |cell: &Option<String>| match cell {
        Some(text) => format!("'{}'", escaped(&text.replace('\\', "\\\\"))),
        None => "NULL".to_owned(),
    };
    let mut lines: Vec<_> =
        answer.rows().iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(", ")).collect();
    match answer {
        Outcome::Error { error, .. } if error.number == 0 => {
            lines.push(format!("an error: {}", escaped(&error.message)))
        }
        Outcome::Error { error, .. } => lines.push(escaped(&error.to_string())),
        Outcome::Unsupported(construct) => lines.push(format!("unsupported: {}", escaped(construct))),
        _ if lines.is_empty() => lines.push("no rows".to_owned()),
        _ => {}
    }
    lines
}

/// A count with its thousands set off.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    digits.chars().enumerate().fold(String::new(), |mut text, (position, digit)| {
        let separator = if position > 0 && (digits.len() - position).is_multiple_of(3) { "," } else { "" };
        let _ = write!(text, "{separator}{digit}");
        text
    })
}

/// "1 case", "2,000 cases".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_cannot_leave_its_line_or_hide_a_character() {
        let cells = vec![Some("a\r\n\u{A0}\u{1B}é\\n".to_owned()), None, Some("NULL".to_owned())];
        assert_eq!(answer_lines(&Outcome::Rows(vec![cells])), [r"'a\r\n\u{a0}\u{1b}é\\n', NULL, 'NULL'"]);
    }

    #[test]
    fn counts_are_grouped_in_thousands() {
        assert_eq!(
            [1, 999, 1_000, 12_345_678].map(|n| counted(n, "case")),
            ["1 case", "999 cases", "1,000 cases", "12,345,678 cases"]
        );
    }
}
