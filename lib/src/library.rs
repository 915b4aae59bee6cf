//! The textbook algorithms that come with the crate. `docs/library.md` describes their headers.

use crate::error::Error;
use crate::program::Program;
use crate::source::Source;

macro_rules! algorithm {
    ($name:literal) => {
        Algorithm {
            name: $name,
            source: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/algorithms/", $name, ".weft")),
        }
    };
}

static ALGORITHMS: &[Algorithm] = include!(concat!(env!("OUT_DIR"), "/algorithms.rs"));

/// Every algorithm, in the order of the lecture notes and then of the papers.
pub fn library() -> &'static [Algorithm] {
    ALGORITHMS
}

/// Compiles the algorithm with this name.
///
/// ```
/// let report = weft::load("peterson")?.check();
/// assert_eq!(report.get("EE").and_then(|entry| entry.rounds), Some(8));
/// # Ok::<(), weft::Error>(())
/// ```
pub fn load(name: &str) -> Result<Program, Error> {
    let algorithm = ALGORITHMS.iter().find(|algorithm| algorithm.name == name).ok_or_else(|| {
        Error::new(format!("the library has no algorithm `{name}`"))
            .with_hint("`weft list`, or `%list` in a cell, shows what it has")
            .suggest(name, ALGORITHMS.iter().map(Algorithm::name))
    })?;
    Program::from_sources(vec![Source::new(algorithm.name, algorithm.source)], &[])
}

/// One entry of the [`library`].
#[derive(Clone, Copy, Debug)]
pub struct Algorithm {
    name: &'static str,
    source: &'static str,
}

impl Algorithm {
    /// The name that [`load`] takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a few words.
    pub fn title(&self) -> &'static str {
        self.header("title")
    }

    /// Who published it, and where.
    pub fn citation(&self) -> &'static str {
        self.header("citation")
    }

    /// The whole text, header included.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// What follows `# key:` in the header.
    fn header(&self, key: &str) -> &'static str {
        let mut lines = self.source.lines().map_while(|line| line.strip_prefix("# "));
        lines.find_map(|line| line.strip_prefix(key)?.strip_prefix(':')).unwrap_or_default().trim()
    }
}
