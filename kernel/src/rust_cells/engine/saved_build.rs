//! The build of the `weft` crate that one kernel leaves in the cache for later ones.
//!
//! A failure here only costs time: whatever is missing from a copy, Cargo builds again.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, DirEntry, File};
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::workshop::Layout;

/// A file in a build that has the part for `cargo check` too.
const CHECKED: &str = "checked";

static SAVING: Mutex<()> = Mutex::new(());

/// Waits for a save that is under way, and holds off others. A workshop that is being removed must not be copied.
pub fn pause_saving() -> MutexGuard<'static, ()> {
    SAVING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn exists(layout: &Layout) -> bool {
    built_at(&layout.saved_build()).is_some()
}

pub fn restore(layout: &Layout) {
    copy(&layout.saved_build(), &layout.own_build()).ok();
}

/// Saves this kernel's build if Cargo had work to do: there was no saved one, or it had lost files.
pub fn save_if_newer(layout: &Layout) {
    if built_at(&layout.own_build()) > built_at(&layout.saved_build()) {
        fs::remove_file(layout.own_build().join(CHECKED)).ok();
        save(layout).ok();
    }
}

/// Whether later kernels would gain from [`save_checked`].
pub fn lacks_checks(layout: &Layout) -> bool {
    exists(layout) && !layout.saved_build().join(CHECKED).exists()
}

pub fn save_checked(layout: &Layout) {
    fs::write(layout.own_build().join(CHECKED), "").and_then(|()| save(layout)).ok();
}

fn save(layout: &Layout) -> io::Result<()> {
    let (draft, saved) = (layout.root.join("draft"), layout.saved_build());
    if saved.starts_with(&layout.root) {
        return Ok(());
    }
    let _alone = pause_saving();
    let replaced = layout.root.join("replaced");
    fs::remove_dir_all(&replaced).ok();
    copy(&layout.own_build(), &draft)?;
    fs::rename(&saved, replaced).ok();
    fs::rename(draft, saved)
}

/// When `weft_cell` was linked. It depends on all the rest, so Cargo links it again if any of that is rebuilt.
fn built_at(build: &Path) -> Option<SystemTime> {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let stem = format!("{DLL_PREFIX}weft_cell");
    let is_support = |file: &DirEntry| {
        file.file_name().to_str().is_some_and(|name| name.starts_with(&stem) && name.ends_with(DLL_SUFFIX))
    };
    entries(build)
        .flat_map(|platform| entries(&platform.path().join("debug/deps")))
        .filter(is_support)
        .filter_map(|file| file.metadata().ok()?.modified().ok())
        .max()
}

/// Keeps the times, by which Cargo judges what is fresh.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let entries = fs::read_dir(from)?;
    fs::create_dir_all(to)?;
    for entry in entries {
        let entry = entry?;
        let (metadata, to) = (entry.metadata()?, to.join(entry.file_name()));
        if metadata.is_dir() {
            copy(&entry.path(), &to)?;
        } else {
            fs::copy(entry.path(), &to)?;
            File::options().write(true).open(to)?.set_modified(metadata.modified()?)?;
        }
    }
    Ok(())
}
