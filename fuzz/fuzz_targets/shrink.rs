#![no_main]

libfuzzer_sys::fuzz_target!(|script: &str| {
    xqdiff_generators::Case::from_script(script).smaller().take(500).for_each(drop);
});
