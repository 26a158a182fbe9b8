//! Baselines: a folder with one snapshot a suite. A snapshot is insta's header and then a corpus
//! file, scripts included, so it stays usable when the corpus and the generators move on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use xqdiff_generators::Family;

use crate::suite::{Suite, files_below, name_within};
use crate::target::TargetSpec;
use crate::text::{self, FileError, Staged};

const HEADER: &str = "---\nsource: xqdiff check\n---\n";

/// The recorded answers of one target.
#[derive(Debug, Default)]
pub struct Baseline {
    folder: PathBuf,
    stored: BTreeMap<String, Suite>,
    /// They stand in for the snapshots that the folder lacks.
    built_in: BTreeMap<String, Suite>,
}

impl Baseline {
    /// Reads the snapshots in a folder, which need not exist.
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        Self::read_where(folder, |_| true)
    }

    /// Like [`Self::read`], but leaves out damaged snapshots, since recording again is what mends them.
    pub fn read_to_replace(folder: &Path) -> Result<Self, FileError> {
        Self::read_where(folder, |snapshot| !matches!(snapshot, Err(FileError::Invalid { .. })))
    }

    fn read_where(folder: &Path, counts: fn(&Result<(String, Suite), FileError>) -> bool) -> Result<Self, FileError> {
        let files = if folder.exists() { files_below(folder, &["snap"])? } else { Vec::new() };
        let read = |path: &PathBuf| parse_snapshot(folder, path, &text::read(path)?);
        let stored = files.iter().map(read).filter(counts).collect::<Result<_, _>>()?;
        Ok(Self { folder: folder.to_owned(), stored, built_in: BTreeMap::new() })
    }

    /// Adds snapshots that stand in for those not on disk, given by their paths within the folder and their texts.
    pub fn with_fallback<'a>(self, built_in: impl IntoIterator<Item = (&'a Path, &'a str)>) -> Result<Self, FileError> {
        let parse = |(path, text)| parse_snapshot("".as_ref(), path, text);
        Ok(Self { built_in: built_in.into_iter().map(parse).collect::<Result<_, _>>()?, ..self })
    }

    /// Where it is kept.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The snapshot of the suite with this name.
    pub fn snapshot(&self, name: &str) -> Option<&Suite> {
        self.stored.get(name).or_else(|| self.built_in.get(name))
    }

    /// Its snapshots, in the order of their names.
    pub fn snapshots(&self) -> impl Iterator<Item = &Suite> {
        self.built_in.iter().chain(&self.stored).collect::<BTreeMap<_, _>>().into_values()
    }

    /// The target that gave its answers, if that was of another kind than this one.
    pub fn other_target(&self, spec: &TargetSpec) -> Option<&str> {
        let name = spec.to_string();
        let mut targets = self.snapshots().filter_map(|snapshot| Some(snapshot.recorder.as_ref()?.target.as_str()));
        targets.find(|target| target.split(':').next() != name.split(':').next())
    }

    /// The fixed generated suites. A family keeps the scripts that the first of these baselines has
    /// for it, so that answers stay comparable; only one that none has is drawn.
    pub fn generated_suites(baselines: &[&Self]) -> Vec<Suite> {
        let suite = |&family| {
            let kept = baselines.iter().find_map(|baseline| baseline.snapshot(&Suite::name_for(family)));
            kept.map_or_else(|| Suite::draw(family), Suite::without_answers)
        };
        Family::ALL.iter().map(suite).filter(|suite| !suite.entries.is_empty()).collect()
    }

    /// The snapshots on disk of corpus files and families that are gone, given all that exist.
    /// Those of other files stay: they may hold the only run on a real server.
    pub fn orphans(&self, suites: &[Suite]) -> Vec<PathBuf> {
        let is_ours = |name: &str| match name.split_once('/') {
            Some(("corpus", file)) => file.ends_with(".toml"),
            Some(("generated", family)) => !family.contains('.'),
            _ => false,
        };
        let is_gone = |name: &str| suites.iter().all(|suite| suite.name != name) && !Path::new(name).exists();
        self.stored.keys().filter(|name| is_ours(name) && is_gone(name)).map(|name| self.path_of(name)).collect()
    }

    /// Writes the snapshots that have changed and removes the orphans; tells how many files that was.
    /// Nothing is replaced until everything is safely on the disk.
    pub fn update(&self, snapshots: &[Suite], orphans: &[PathBuf]) -> Result<usize, FileError> {
        let changed = snapshots.iter().filter(|snapshot| self.stored.get(&snapshot.name) != Some(snapshot));
        let stage =
            |snapshot: &Suite| Staged::new(&self.path_of(&snapshot.name), format!("{HEADER}{snapshot}").as_bytes());
        let staged = changed.map(stage).collect::<Result<Vec<_>, _>>()?;
        let count = staged.len() + orphans.len();
        staged.into_iter().try_for_each(Staged::commit)?;
        orphans.iter().try_for_each(|path| fs::remove_file(path).map_err(FileError::write(path)))?;
        Ok(count)
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.snap"))
    }
}

fn parse_snapshot(folder: &Path, path: &Path, text: &str) -> Result<(String, Suite), FileError> {
    let foreign = || FileError::Invalid {
        path: path.to_owned(),
        line: 1,
        problem: "this is no snapshot of xqdiff's; restore it, or record it again with --update".to_owned(),
    };
    let mut lines = text.trim_start().split_inclusive('\n');
    let is_fence = |line: &str| line.trim_end() == "---";
    lines.next().filter(|line| is_fence(line)).ok_or_else(foreign)?;
    let header_lines = lines.position(is_fence).ok_or_else(foreign)? + 2;
    // Empty lines stand in for the header, so that errors name the right line.
    let body = "\n".repeat(header_lines) + &lines.collect::<String>();
    let suite = Suite::parse_file(name_within(folder, &path.with_extension("")), path, &body)?;
    if suite.recorder.is_none() || suite.entries.iter().any(|entry| entry.answer.is_none()) {
        return Err(foreign());
    }
    Ok((suite.name.clone(), suite))
}
