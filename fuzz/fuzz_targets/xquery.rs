#![no_main]

use xqdiff_fuzz::{answer, parts, quoted};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [query, xml] = parts(input).map(quoted);
    answer(&format!("declare @x xml = {xml}, @v int = 2; select @x.query({query})"));
});
