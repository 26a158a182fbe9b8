//! A campaign's folder. xqdiff replaces or removes only what it can tell that it wrote itself.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::ledger::{Ledger, VERSION};
use super::{CampaignError, checksum};
use crate::report::Report;
use crate::text::{self, FileError, write_atomic};

const LEDGER: &str = "campaign.json";
const SUMMARY: &str = "summary.json";
const JUNIT: &str = "junit.xml";
const HTML: &str = "report.html";
const FINDINGS: &str = "findings";
/// Where the ledger of a replaced campaign goes.
const PREVIOUS: &str = "previous";
/// A finding's first line, up to the checksum of its name and the rest.
const SEAL: &str = "-- xqdiff finding ";

pub(super) struct Folder {
    path: PathBuf,
    _lock: Option<File>,
}

impl Folder {
    /// Creates the folder if need be, and keeps other campaigns out of it.
    pub(super) fn claim(path: &Path) -> Result<Self, CampaignError> {
        if path.exists() && !path.is_dir() {
            return Err(FileError::write(path)(io::ErrorKind::NotADirectory.into()).into());
        }
        fs::create_dir_all(path).map_err(FileError::write(path))?;
        // Where a folder cannot be opened or locked, as on Windows, the campaign goes without.
        let lock = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(CampaignError::Busy(path.to_owned()));
        }
        let in_the_way = [SUMMARY, JUNIT, HTML].map(|name| path.join(name)).into_iter().find(|file| file.exists());
        match in_the_way {
            Some(file) if !path.join(LEDGER).exists() => Err(CampaignError::Foreign(file)),
            _ => Ok(Self { path: path.to_owned(), _lock: lock }),
        }
    }

    /// Makes way for a new campaign. If the old one found anything, its ledger is kept.
    pub(super) fn retire(&self) -> Result<(), CampaignError> {
        let Some(old) = read_own(&self.path.join(LEDGER))? else { return Ok(()) };
        let has_nothing = serde_json::from_str::<Ledger>(&old).is_ok_and(|old| old.buckets.in_order().is_empty());
        if !has_nothing {
            let kept = self.path.join(PREVIOUS).join(LEDGER);
            read_own(&kept)?;
            write_atomic(&kept, old)?;
        }
        Ok(())
    }

    /// Writes everything. The ledger comes first, since all else can be made again from it.
    pub(super) fn save(&self, ledger: &Ledger, report: &mut Report) -> Result<(), FileError> {
        let stored = serde_json::to_string(ledger).expect("a ledger's maps have names as keys");
        write_atomic(&self.path.join(LEDGER), stored)?;
        let current = self.save_findings(report)?;
        write_atomic(&self.path.join(SUMMARY), report.json())?;
        write_atomic(&self.path.join(JUNIT), report.junit())?;
        write_atomic(&self.path.join(HTML), report.html())?;
        let findings = self.path.join(FINDINGS);
        for entry in fs::read_dir(&findings).map_err(FileError::read(&findings))?.flatten() {
            let path = entry.path();
            if !current.contains(&path) && read_sealed(&path).is_some() {
                fs::remove_file(&path).map_err(FileError::write(&path))?;
            }
        }
        Ok(())
    }

    fn save_findings(&self, report: &mut Report) -> Result<BTreeSet<PathBuf>, FileError> {
        let folder = self.path.join(FINDINGS);
        fs::create_dir_all(&folder).map_err(FileError::write(&folder))?;
        let mut current = BTreeSet::new();
        for finding in &mut report.findings {
            let mut name = format!("{}.sql", finding.id);
            // A file that the user has edited is theirs now.
            for copy in 2.. {
                let path = folder.join(&name);
                if path.symlink_metadata().is_err() || read_sealed(&path).is_some() {
                    break;
                }
                name = format!("{}-{copy}.sql", finding.id);
            }
            let (path, script) = (folder.join(&name), finding.annotated_script());
            if read_sealed(&path).as_ref() != Some(&script) {
                write_atomic(&path, format!("{SEAL}{}\n{script}", checksum(&format!("{name}{script}"))))?;
            }
            finding.file = Some(format!("{FINDINGS}/{name}"));
            current.insert(path);
        }
        Ok(current)
    }
}

/// The ledger in a folder, if there is one.
pub(super) fn load(folder: &Path) -> Result<Option<Ledger>, CampaignError> {
    let path = folder.join(LEDGER);
    let Some(stored) = read_own(&path)? else { return Ok(None) };
    serde_json::from_str(&stored).map(Some).map_err(|error| {
        let problem = format!("it is damaged, or from another build of xqdiff: {error}");
        FileError::Invalid { path, line: error.line(), problem }.into()
    })
}

/// The text of a ledger, if the file exists. It is an error if it is some other file.
fn read_own(path: &Path) -> Result<Option<String>, CampaignError> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
        shards: Option<IgnoredAny>,
    }
    if !path.exists() {
        return Ok(None);
    }
    let stored = text::read(path)?;
    match serde_json::from_str(&stored) {
        Ok(Header { version, .. }) if version > VERSION => {
            Err(FileError::Newer { path: path.to_owned(), version }.into())
        }
        Ok(Header { shards: Some(_), .. }) => Ok(Some(stored)),
        _ => Err(CampaignError::Foreign(path.to_owned())),
    }
}

/// The rest of a finding's file after its seal, if it is just as xqdiff wrote it, under that name.
fn read_sealed(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str().filter(|name| name.ends_with(".sql"))?;
    path.symlink_metadata().ok().filter(|it| it.is_file() && it.len() <= text::MAX_SIZE as u64)?;
    let contents = fs::read_to_string(path).ok()?;
    let (seal, script) = contents.strip_prefix(SEAL)?.split_once('\n')?;
    (seal == checksum(&format!("{name}{script}"))).then(|| script.to_owned())
}
