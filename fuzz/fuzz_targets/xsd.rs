#![no_main]

use xqdiff_fuzz::{answer, parts, quoted};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [schema, xml, query] = parts(input).map(quoted);
    let create = format!("create xml schema collection c as {schema}");
    answer(&format!(
        "{create}\ngo\ndeclare @x xml(c) = {xml}; select @x\ngo\nselect cast({xml} as xml(c)).query({query})"
    ));
});
