//! Suites from the files and folders that a user names.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;
use xqdiff_generators::Request;

use super::{Entry, Suite};
use crate::text::{self, FileError};

/// Why the named paths give no suites.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum BadPath {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{} is no .toml or .sql file, nor a folder with one", .0.display())]
    NoCases(PathBuf),
    #[error("{} and {} would share a snapshot; run from a folder that holds both", .0.display(), .1.display())]
    SameName(PathBuf, PathBuf),
}

/// A suite for each `.toml` and `.sql` file among these paths or below them, in the order of their names.
pub fn from_paths(paths: &[PathBuf]) -> Result<Vec<Suite>, BadPath> {
    let here = Path::new(".").canonicalize().map_err(FileError::read(".".as_ref()))?;
    let mut named = BTreeMap::new();
    for given in paths {
        let root = given.canonicalize().map_err(FileError::read(given))?;
        // A name must not depend on how the path was spelled, nor lead out of the baseline's folder.
        let base = if root.starts_with(&here) { &here } else { root.parent().unwrap_or(&root) };
        let files = files_below(&root, &["toml", "sql"])?;
        if files.is_empty() {
            return Err(BadPath::NoCases(given.clone()));
        }
        for file in files {
            let path = file.strip_prefix(&here).unwrap_or(&file).to_owned();
            match named.insert(name_within(base, &file), path.clone()) {
                Some(other) if other != path => return Err(BadPath::SameName(other, path)),
                _ => {}
            }
        }
    }
    Ok(named.into_iter().map(|(name, path)| read(name, &path)).collect::<Result<_, _>>()?)
}

fn read(name: String, path: &Path) -> Result<Suite, FileError> {
    let text = text::read(path)?;
    if has_extension(path, "toml") {
        return Suite::parse_file(name, path, &text);
    }
    // As in a corpus file, a checkout with CRLF must give the script that the baseline holds.
    let entry = Entry::new(name.clone(), Request::new(text.replace("\r\n", "\n").trim_end()));
    Ok(Suite { name, recorder: None, entries: vec![entry] })
}

/// The files with one of these extensions at or below a path, outside hidden folders.
pub(crate) fn files_below(root: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, FileError> {
    let is_visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let path = entry.map_err(|error| FileError::read(root)(error.into()))?.into_path();
        if path.is_file() && extensions.iter().any(|extension| has_extension(&path, extension)) {
            files.push(path);
        }
    }
    Ok(files)
}

/// The path of a file within a folder, with forward slashes on every system.
pub(crate) fn name_within(folder: &Path, file: &Path) -> String {
    let parts = file.strip_prefix(folder).unwrap_or(file).components().filter_map(|part| match part {
        Component::Normal(name) => Some(name.to_string_lossy()),
        _ => None,
    });
    parts.collect::<Vec<_>>().join("/")
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
