#![no_main]

use xqdiff_fuzz::{answer, quoted};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let hex: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    if let [row] = answer(&format!("select convert(xml, 0x{hex}, 1)")).rows()
        && let [Some(text)] = &row[..]
        && !text.starts_with('\u{FEFF}')
        && !text.contains("\\\n")
    {
        let again = answer(&format!("select convert(xml, {}, 1)", quoted(text)));
        assert_eq!(again.rows(), std::slice::from_ref(row), "serialized XML must parse back to itself");
    }
    if let Ok(text) = str::from_utf8(bytes) {
        answer(&format!("select cast(cast({} as xml) as varchar(max))", quoted(text)));
    }
});
