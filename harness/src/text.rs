//! Reads text files however their owners saved them, and writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::TempPath;

/// The most bytes that are read from one file, or from one line of the line protocol.
pub const MAX_SIZE: usize = 256 << 20;

/// What is wrong with a file, and where.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum FileError {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{}:{line}: {problem}", path.display())]
    Invalid { path: PathBuf, line: usize, problem: String },
    #[error("{}: version {version} is newer than this release reads; upgrade xqdiff", path.display())]
    Newer { path: PathBuf, version: u32 },
}

impl FileError {
    pub(crate) fn read(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Read { path: path.to_owned(), cause }
    }

    pub(crate) fn write(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }
}

/// The text of a file in UTF-8 or UTF-16, with or without a byte order mark, or else in the encoding
/// that its XML declaration names, or else in Windows-1252. Line ends stay as they are.
pub fn read(path: &Path) -> Result<String, FileError> {
    File::open(path).and_then(read_from).map_err(FileError::read(path))
}

/// Like [`read`], where `-` names standard input.
pub fn read_or_stdin(path: &Path) -> Result<String, FileError> {
    if path == "-" {
        read_from(io::stdin().lock()).map_err(FileError::read("standard input".as_ref()))
    } else {
        read(path)
    }
}

fn read_from(source: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SIZE {
        return Err(io::Error::other(format!("it is past the file size limit of {MAX_SIZE} bytes")));
    }
    let mut text = decode(bytes).map_err(|problem| io::Error::other(format!("{problem}; save it as UTF-8")))?;
    // Joining files can repeat the mark, and DOS tools end a file with Ctrl-Z.
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    text.truncate(text.trim_end_matches('\u{1A}').len());
    Ok(text)
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let strictly = |encoding: &'static Encoding, bytes: &[u8]| match encoding.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().split('\n').count();
            Err(format!("line {line} is not valid {}", encoding.name()))
        }
    };
    // Every kind of file that we read begins with an ASCII character, which gives UTF-16 away.
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] | [0, 0, _, _, ..] => Err("it is UTF-32, or no text".to_owned()),
        [0xFF, 0xFE, ..] | [_, 0, ..] => strictly(UTF_16LE, &bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => strictly(UTF_16BE, &bytes),
        _ => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let damaged = (bytes.starts_with(b"\xEF\xBB\xBF") || is_mostly_utf8(bytes)).then_some(UTF_8);
            // Windows-1252 leaves these bytes unused, while Asian code pages are full of them.
            let foreign = bytes.iter().position(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D));
            match (declared_encoding(bytes).or(damaged), foreign) {
                (Some(encoding), _) => strictly(encoding, bytes),
                (None, None) => strictly(WINDOWS_1252, bytes),
                (None, Some(at)) => {
                    let line = bytes[..at].split(|&byte| byte == b'\n').count();
                    Err(format!("line {line} is neither UTF-8 nor Windows-1252"))
                }
            }
        }),
    }
}

/// Text in a code page is hardly ever valid UTF-8 by chance, so this is UTF-8 with stray bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    sound > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// The code page that an XML declaration names. An editor that saves in a code page does not
/// rewrite a declaration of UTF-8, so that one is not believed.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let quick_xml::events::Event::Decl(declaration) =
        quick_xml::Reader::from_str(bytes.utf8_chunks().next()?.valid()).read_event().ok()?
    else {
        return None;
    };
    let encoding = Encoding::for_label_no_replacement(declaration.encoding()?.ok()?.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// Creates or replaces a file, and the folders above it. A failure leaves the old file as it was.
pub fn write_atomic(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    // A device or a pipe cannot be replaced, only written to.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, contents).map_err(FileError::write(path));
    }
    Staged::new(path, contents.as_ref())?.commit()
}

/// New contents that are on the disk, ready to take a file's place. Dropping it discards them.
pub(crate) struct Staged {
    temporary: TempPath,
    path: PathBuf,
}

impl Staged {
    pub(crate) fn new(path: &Path, contents: &[u8]) -> Result<Self, FileError> {
        let stage = || {
            // Through a symbolic link, it is the file behind it that is replaced.
            let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let folder = path.parent().unwrap_or(&path);
            fs::create_dir_all(folder)?;
            // Unlike the default, `create_new` gives the permissions of an ordinary file.
            let mut file = tempfile::Builder::new().prefix(".xqdiff").make_in(folder, |name| File::create_new(name))?;
            if let Ok(existing) = path.metadata() {
                file.as_file().set_permissions(existing.permissions())?;
            }
            file.as_file_mut().write_all(contents)?;
            file.as_file().sync_all()?;
            Ok(Self { temporary: file.into_temp_path(), path })
        };
        stage().map_err(FileError::write(path))
    }

    pub(crate) fn commit(self) -> Result<(), FileError> {
        self.temporary.persist(&self.path).map_err(|failure| FileError::write(&self.path)(failure.error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "select N'café €'\r\n";

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let marked = format!("\u{FEFF}{TEXT}");
        let mut files = vec![WINDOWS_1252.encode(TEXT).0.into_owned()];
        for text in [TEXT, &marked] {
            files.push(text.into());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in files {
            assert_eq!(read_from(&bytes[..]).unwrap(), TEXT, "{bytes:X?}");
        }
    }

    #[test]
    fn an_xml_declaration_names_the_code_page() {
        let text = read_from(&b"<?xml version='1.0' encoding='windows-1251'?><\xE4/>"[..]).unwrap();
        assert!(text.ends_with("<д/>"), "{text}");
    }

    #[test]
    fn what_cannot_be_decoded_is_refused_with_its_line() {
        let problem = |bytes: &[u8]| read_from(bytes).unwrap_err().to_string();
        assert_eq!(problem(b"\xEF\xBB\xBFa\n\xE9"), "line 2 is not valid UTF-8; save it as UTF-8");
        assert_eq!(problem(b"\xC3\xA9\xC3\xA9\n\xE9"), "line 2 is not valid UTF-8; save it as UTF-8");
        assert_eq!(problem(b"a\0\n\0\n\0\0\xD8"), "line 3 is not valid UTF-16LE; save it as UTF-8");
        assert_eq!(problem(b"a\n\x81\x42"), "line 2 is neither UTF-8 nor Windows-1252; save it as UTF-8");
    }

    #[test]
    fn a_file_changes_only_when_it_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file");
        write_atomic(&path, "old").unwrap();
        drop(Staged::new(&path, b"abandoned").unwrap());
        assert_eq!(read(&path).unwrap(), "old");
        write_atomic(&path, "new").unwrap();
        assert_eq!(read(&path).unwrap(), "new");
        assert_eq!(folder.path().join("new").read_dir().unwrap().count(), 1);
    }
}
