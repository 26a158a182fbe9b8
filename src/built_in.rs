//! The corpus and the reference's baseline, as they were when this was compiled.

use std::path::Path;

use include_dir::{Dir, DirEntry, include_dir};
use xqdiff_harness::baseline::Baseline;
use xqdiff_harness::suite::Suite;
use xqdiff_harness::text::FileError;

static CORPUS: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");
static SNAPSHOTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/snapshots/reference");

/// The corpus, a suite a file.
pub fn corpus() -> Result<Vec<Suite>, FileError> {
    let parse = |(path, text): (&Path, &str)| Suite::parse(&format!("corpus/{}", path.display()), text);
    texts(&CORPUS, "toml").into_iter().map(parse).collect()
}

/// This baseline, with the built-in snapshots in place of those that it lacks.
pub fn complete(baseline: Baseline) -> Result<Baseline, FileError> {
    baseline.with_fallback(texts(&SNAPSHOTS, "snap"))
}

fn texts(folder: &'static Dir, extension: &str) -> Vec<(&'static Path, &'static str)> {
    let below = |entry: &'static DirEntry| match entry {
        DirEntry::Dir(folder) => texts(folder, extension),
        DirEntry::File(file) if file.path().extension().is_some_and(|own| own == extension) => {
            vec![(file.path(), file.contents_utf8().expect("the built-in files are UTF-8"))]
        }
        DirEntry::File(_) => Vec::new(),
    };
    folder.entries().iter().flat_map(below).collect()
}
