//! Writes first inputs for each fuzz target into `corpus/`, taken from generated cases.

use std::fs;
use std::path::Path;

use xqdiff_fuzz::SEPARATOR;
use xqdiff_generators::{Family, Generator};

fn main() -> std::io::Result<()> {
    let generator = Generator::new(1, Family::ALL);
    for index in 0..3000 {
        let case = generator.case(index);
        let (request, script) = (case.request(), case.to_string());
        let save = |target: &str, parts: &[String]| {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(index.to_string()), parts.join(&SEPARATOR.to_string()))
        };
        match (case.family(), &request.portable) {
            (Family::Xml, _) => save("xml", &[literals(&script).concat()])?,
            (Family::Typed, _) => save("xsd", &literals(&script))?,
            (Family::SqlXml, _) => save("sqlxml", &directive(&script))?,
            (_, Some(portable)) => save("xquery", &[portable.query.clone(), portable.xml.clone()])?,
            _ => {}
        }
        save("tsql", std::slice::from_ref(&script))?;
        save("shrink", &[script])?;
    }
    Ok(())
}

fn literals(script: &str) -> Vec<String> {
    let marked = script.replace("''", "\u{1}");
    marked.split('\'').skip(1).step_by(2).map(|literal| literal.replace('\u{1}', "'")).collect()
}

/// The path, the kind of schema, the schema and the data of a SQLXML case.
fn directive(script: &str) -> [String; 4] {
    let script = script.replace("\n-- | ", " ");
    let entry = |key: &str| script.lines().find_map(|line| line.strip_prefix(&format!("-- {key}: ")));
    let (kind, schema) =
        ["xsd", "xdr", "schema"].into_iter().find_map(|kind| Some((kind, entry(kind)?))).unwrap_or_default();
    let data = script.split("-- sqlxml:").next();
    [entry("sqlxml").unwrap_or_default(), kind, schema, data.unwrap_or_default()].map(str::to_owned)
}
