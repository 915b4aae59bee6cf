//! The files of one exercise, from the disk or from the binary.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;
use weft::internals::decode;

use crate::error::Error;
use crate::submission::{HEADER, is_hidden};

pub const MANIFEST: &str = "exercise.toml";
pub const STARTER: &str = "starter.weft";

/// The `.weft` and `.toml` files right inside a folder, decoded.
#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
    pub files: BTreeMap<String, String>,
}

impl Folder {
    pub fn new(path: PathBuf) -> Folder {
        Folder { path, files: BTreeMap::new() }
    }

    /// Every folder under `root` that holds a manifest.
    pub fn under(root: &Path) -> Result<Vec<Folder>, Error> {
        let mut folders = Vec::new();
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(|entry| !is_hidden(entry)) {
            let path = entry.map_err(Error::new)?.into_path();
            if path.join(MANIFEST).is_file() {
                folders.push(Folder::read(&path)?);
            }
        }
        if folders.is_empty() {
            return Err(Error::at(root, format!("there is no `{MANIFEST}` in this folder or below it")));
        }
        Ok(folders)
    }

    pub fn read(path: &Path) -> Result<Folder, Error> {
        let mut folder = Folder::new(path.to_owned());
        for entry in WalkDir::new(path).follow_links(true).max_depth(1) {
            let entry = entry.map_err(Error::new)?;
            let file = entry.path();
            let wanted = file.extension().is_some_and(|extension| extension == "weft" || extension == "toml");
            if wanted && entry.file_type().is_file() && !is_hidden(&entry) {
                let bytes = fs::read(file).map_err(|cause| Error::at(file, cause))?;
                if let Some(line) = line_in_unknown_code_page(&bytes) {
                    return Err(Error::at(file, format!("line {line} is in an unknown encoding; save it as UTF-8")));
                }
                folder.add(file, &bytes);
            }
        }
        Ok(folder)
    }

    pub fn add(&mut self, file: &Path, bytes: &[u8]) {
        let text = decode(bytes);
        // A starter or a solution may have been copied from its cell.
        let header = text.lines().next().filter(|line| line.starts_with(HEADER)).unwrap_or_default();
        self.files.insert(last_part(file), text[header.len()..].into());
    }

    /// The folder's own name, also when its path is `.`.
    pub fn name(&self) -> String {
        match self.path.file_name() {
            Some(_) => last_part(&self.path),
            None => last_part(&self.path.canonicalize().unwrap_or_default()),
        }
    }
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Read as Windows-1252, a task in another script would reach the students as nonsense. Western text has no such runs.
fn line_in_unknown_code_page(bytes: &[u8]) -> Option<usize> {
    let has_run = |line: &[u8]| line.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let is_wide = bytes.contains(&0);
    let mut lines = (1..).zip(bytes.split(|byte| *byte == b'\n'));
    lines.find(|(_, line)| !is_wide && has_run(line) && str::from_utf8(line).is_err()).map(|(number, _)| number)
}
