//! Code page 1252, in which `varchar` is stored. Its text is held as the characters that it stands for.

use encoding_rs::WINDOWS_1252;

use super::Text;

/// The characters of the bytes 0x80 to 0x9F. All other bytes stand for the code point of their value.
const HIGH: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// Windows' stand-ins for characters that the code page lacks: each character of a row's first
/// string becomes the one at the same place in the second.
const BEST_FIT: &[(&str, &str)] = &[
    ("ĀāĂăĄąĆćĈĉĊċČčĎďĐđĒēĔĕĖėĘęĚěĜĝĞğĠġĢģĤĥĦħ", "AaAaAaCcCcCcCcDdÐdEeEeEeEeEeGgGgGgGgHhHh"),
    ("ĨĩĪīĬĭĮįİıĴĵĶķĹĺĻļĽľŁłŃńŅņŇňŌōŎŏŐő", "IiIiIiIiIiJjKkLlLlLlLlNnNnNnOoOoOo"),
    ("ŔŕŖŗŘřŚśŜŝŞşŢţŤťŦŧŨũŪūŬŭŮůŰűŲųŴŵŶŷŹźŻż", "RrRrRrSsSsSsTtTtTtUuUuUuUuUuUuWwYyZzZz"),
    ("ƀƉƑƗƚƟƠơƫƮƯưƶǀǃǍǎǏǐǑǒǓǔǕǖǗǘǙǚǛǜǞǟǤǥǦǧǨǩǪǫǬǭǰɡ", "bÐƒIlOOotTUuz|!AaIiOoUuUuUuUuUuAaGgGgKkOoOojg"),
    ("ʹʺʼ˄ˈˉˊˋˍ˚", "'\"'^'¯´`_°"),
    ("\u{300}\u{301}\u{302}\u{303}\u{304}\u{305}\u{308}\u{30A}\u{30E}\u{327}\u{331}\u{332}", "`´^~¯¯¨°\"¸__"),
    ("\u{37E}ΓΘΣΦΩαβδεμπστφһ\u{589}\u{66A}", ";GTSFOaßdeµpstfh:%"),
    ("\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{3000}", "        "),
    ("‐‑‗․′‵⁄⁰⁴⁵⁶⁷⁸ⁿ₀₁₂₃₄₅₆₇₈₉₡₤₧", "--=·'`/°45678n0123456789¢£P"),
    ("ℂℇℊℋℌℍℎℐℑℒℓℕ℘ℙℚℛℜℝℤℨ\u{212A}\u{212B}ℬℭ℮ℯℰℱℳℴ", "CEgHHHhIILlNPPQRRRZZKÅBCeeEFMo"),
    ("∅−∓∕∖∗∘∙√∞∣∩∶∼≈≡≤≥≪≫⋅⌂⌃⌐⌠⌡\u{2329}\u{232A}", "Ø-±/\\*°·v8|n:~˜===«»·¦^¬()<>"),
    ("─│┌┐└┘├┤┬┴┼═║╒╓╔╕╖╗╘╙╚╛╜╝╞╟╠╡╢╣╤╥╦╧╨╩╪╫╬", "-¦+++++¦--+-¦++++++++++++¦¦¦¦¦¦------+++"),
    ("▀▄█▌▐░▒▓■☼❘\u{3008}\u{3009}《》〚〛・", "¯_¦¦¦¦¦¦¦¤|<>«»[]·"),
];

/// The full-width forms of printable ASCII lie this far above it.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;

pub(crate) fn contains(c: char) -> bool {
    matches!(c, '\0'..='\x7F' | '\u{A0}'..='\u{FF}') || HIGH.contains(c)
}

/// The character itself or its stand-in, if the code page has either.
pub(super) fn best_fit(c: char) -> Option<char> {
    match c {
        _ if contains(c) => Some(c),
        '！'..='～' => char::from_u32(u32::from(c) - FULL_WIDTH_OFFSET),
        _ => BEST_FIT.iter().find_map(|(from, to)| to.chars().nth(from[..from.find(c)?].chars().count())),
    }
}

/// Unicode text as `varchar`: each unit that has no stand-in becomes a question mark.
pub(crate) fn narrow(text: Text) -> Text {
    if matches!(&text, Text::WellFormed(text) if text.is_ascii() || text.chars().all(contains)) {
        return text;
    }
    let fit = |unit: u16| char::from_u32(unit.into()).and_then(best_fit).unwrap_or('?');
    Text::WellFormed(text.units().map(fit).collect())
}

pub(crate) fn decode(bytes: &[u8]) -> Text {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into()
}

/// The bytes of text that is already [narrow].
pub(crate) fn encode(text: &Text) -> Vec<u8> {
    WINDOWS_1252.encode(&text.lossy()).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_code_page_has_the_character_of_every_byte() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert!(decode(&bytes).lossy().chars().all(contains));
        assert_eq!(encode(&decode(&bytes)), bytes);
    }

    #[test]
    fn stand_ins_pair_up_and_lie_in_the_code_page() {
        for (from, to) in BEST_FIT {
            assert_eq!(from.chars().count(), to.chars().count(), "{from}");
            assert!(to.chars().all(contains) && !from.chars().any(contains), "{from}");
        }
    }

    #[test]
    fn a_surrogate_pair_becomes_two_question_marks() {
        assert_eq!(narrow("Łódź Ｑ€ж𐌀".into()), "Lódz Q€???".into());
    }
}
