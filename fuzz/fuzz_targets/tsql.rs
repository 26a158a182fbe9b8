#![no_main]

libfuzzer_sys::fuzz_target!(|script: &str| {
    xqdiff_fuzz::answer(script);
});
