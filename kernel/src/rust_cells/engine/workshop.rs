//! The folders in which Rust cells are built.
//!
//! ```text
//! <cache>/weft/<digest>/sources   the `weft` crate, unpacked from this binary
//! <cache>/weft/<digest>/target    its build, from which each kernel's own starts
//! <cache>/weft/cells-XXXXXX       one kernel's workshop, which goes when the kernel does
//! ```

use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::pruning;
use super::toolchain::Toolchain;
use crate::embedded::{self, Embedded};
use crate::rust_cells::SessionProgram;

const LIBRARY: Embedded = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
const SUPPORT: Embedded = &[
    ("cell/Cargo.toml", include_bytes!("../../../cell-support/manifest.toml")),
    ("cell/lib.rs", include_bytes!("../../../cell-support/lib.rs")),
];
const PROFILE: &str = include_str!("../../../cell-support/profile.toml");
/// evcxr never shows warnings, except in place of the error that stopped a cell.
pub const RUSTFLAGS: &str = "-Cprefer-dynamic -Awarnings";
const SETTINGS: &str = "[evcxr]\nopt_level = \"0\"\n";

/// The workshop as the kernel holds it.
pub struct Workshop {
    layout: Layout,
    _locks: [File; 2],
    _folder: TempDir,
}

/// The workshop as the worker sees it.
pub struct Layout {
    pub root: PathBuf,
    cache: PathBuf,
}

impl Workshop {
    pub fn create(toolchain: &Toolchain) -> io::Result<Self> {
        let temporary = [std::env::temp_dir(), PathBuf::from("/tmp")];
        let cached = dirs::cache_dir().map(|cache| (cache.join("weft"), true));
        let mut problem = io::Error::other("the cache and the temporary folder both lie inside Cargo projects");
        for (base, keep) in cached.into_iter().chain(temporary.map(|base| (base, false))) {
            let base = path::absolute(base)?;
            // Cargo would take the cells for a stray member of that project's workspace.
            if base.ancestors().any(|folder| folder.join("Cargo.toml").exists()) {
                continue;
            }
            match Self::create_in(&base, keep, toolchain) {
                Ok(workshop) => return Ok(workshop),
                Err(error) => problem = error,
            }
        }
        Err(problem)
    }

    /// Code is never taken from a temporary folder, where other users can write: there nothing is kept.
    fn create_in(base: &Path, keep: bool, toolchain: &Toolchain) -> io::Result<Self> {
        fs::create_dir_all(base)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("cells-").tempdir_in(base)?;
        let root = folder.path().to_owned();
        let lock = File::create(root.join("lock"))?;
        // Where there are no locks, nothing is swept either.
        lock.try_lock().ok();
        let layout = Layout { cache: if keep { base } else { &root }.join(digest(toolchain)), root };
        let claim = pruning::claim(&layout.cache)?;
        if keep {
            pruning::prune(base);
        }
        weft_grader::write(&layout.root.join("evcxr.toml"), SETTINGS)?;
        weft_grader::write(&layout.root.join(".cargo/config.toml"), PROFILE)?;
        fs::create_dir_all(layout.root.join("no-sources/core"))?;
        for part in [LIBRARY, SUPPORT] {
            embedded::write_missing(&layout.sources(), part)?;
        }
        Ok(Self { layout, _locks: [lock, claim], _folder: folder })
    }

    /// Gives the worker its environment.
    pub fn prepare(&self, worker: &mut Command, toolchain: &Toolchain) {
        worker
            .env("PATH", &toolchain.path)
            .env("WEFT_WORKSHOP", &self.layout.root)
            .env("WEFT_CACHE", &self.layout.cache)
            .env("EVCXR_TMPDIR", self.layout.package())
            .env("CARGO_TERM_COLOR", "never")
            .env_remove("CARGO_ENCODED_RUSTFLAGS");
        // The path to it that a cell carries is relative, and is wrong from some folders.
        let search = if cfg!(target_os = "macos") { "DYLD_FALLBACK_LIBRARY_PATH" } else { "LD_LIBRARY_PATH" };
        let inherited = std::env::var_os(search);
        let folders = [toolchain.libraries.clone()].into_iter().chain(inherited.iter().flat_map(std::env::split_paths));
        worker.envs(std::env::join_paths(folders).map(|folders| (search, folders)));
        if !toolchain.has_sources {
            // Otherwise evcxr would install them without asking.
            worker.env("RUST_SRC_PATH", self.layout.root.join("no-sources"));
        }
    }

    /// Puts the session's programs where `program` and `current` in a cell look for them.
    pub fn share(&self, programs: &[SessionProgram]) -> io::Result<()> {
        let file = |number: usize| self.layout.root.join("programs").join(number.to_string());
        for (number, SessionProgram { name, text, settings }) in programs.iter().enumerate() {
            let settings: Vec<_> = settings.iter().map(|(name, value)| format!("{name}={value}")).collect();
            weft_grader::write(&file(number), format!("{name}\n{}\n{text}", settings.join(" ")))?;
        }
        fs::remove_file(file(programs.len())).ok();
        Ok(())
    }
}

impl Layout {
    pub fn inherited() -> io::Result<Self> {
        let folder = |name| std::env::var_os(name).map(PathBuf::from).ok_or_else(|| io::Error::other("no workshop"));
        Ok(Self { root: folder("WEFT_WORKSHOP")?, cache: folder("WEFT_CACHE")? })
    }

    pub fn sources(&self) -> PathBuf {
        self.cache.join("sources")
    }

    /// The Cargo package that evcxr writes each cell into.
    pub fn package(&self) -> PathBuf {
        self.root.join("package")
    }

    /// A file that exists once evcxr has started.
    pub fn started(&self) -> PathBuf {
        self.root.join("started")
    }

    pub fn own_build(&self) -> PathBuf {
        self.package().join("target")
    }

    pub fn saved_build(&self) -> PathBuf {
        self.cache.join("target")
    }
}

/// Names everything that the build depends on.
fn digest(toolchain: &Toolchain) -> String {
    let start = Sha256::new().chain_update(&toolchain.version).chain_update(PROFILE).chain_update(RUSTFLAGS);
    let files = LIBRARY.iter().chain(SUPPORT);
    hex::encode(&files.fold(start, |sum, (name, bytes)| sum.chain_update(name).chain_update(bytes)).finalize()[..8])
}
