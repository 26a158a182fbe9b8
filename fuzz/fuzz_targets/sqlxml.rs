#![no_main]

use xqdiff_fuzz::{answer, parts};
use xqdiff_reference::sqlxml::{Query, Schema};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [xpath, kind, schema, data] = parts(input);
    let schema = match kind {
        "xsd" => Schema::Xsd(schema),
        "xdr" => Schema::Xdr(schema),
        _ => Schema::Document(schema),
    };
    if let Ok(script) = Query::new(schema, xpath).script(data, Some("root")) {
        answer(&script.text);
        script.translated.as_deref().map(answer);
    }
});
