//! The marks of a class.

mod cache;
mod files;
mod gradescope;
mod grading;
mod overview;
mod pages;
mod record;
mod reports;
mod shard;
mod summary;
mod tables;
mod worksheet;

use std::sync::Arc;

pub use grading::Grading;
use record::Record;
pub use reports::Reports;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
pub use shard::Shard;

use crate::submission::Account;

/// A mark for every student and every exercise.
#[derive(Serialize, Deserialize)]
pub struct Gradebook {
    /// A digest of Weft's version, the exercises and all answers, which the shards of one class share.
    class: String,
    shard: Option<Shard>,
    exercises: Vec<String>,
    rows: Vec<Row>,
    skipped: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    /// Its place in the whole class.
    place: usize,
    student: String,
    account: Option<Account>,
    file: String,
    problems: Vec<String>,
    #[serde(with = "record::shared")]
    marks: Vec<Arc<Record>>,
}

impl Gradebook {
    /// All marks with their checks, as `weft grade --json` prints them.
    pub fn json(&self) -> String {
        let submission = |row: &Row| {
            json!({
                "student": row.student,
                "id": row.account.map(Account::number),
                "file": row.file,
                "score": row.score(),
                "max_score": row.max_score(),
                "problems": row.problems,
                "exercises": row.marks.iter().map(|mark| mark.json()).collect::<Value>(),
            })
        };
        // One student at a time, since a tree of the whole class is many times the size of its text.
        let indented = |value: Value, margin: &str| format!("{value:#}").replace('\n', &format!("\n{margin}"));
        let submissions: Vec<String> = self.rows.iter().map(|row| indented(submission(row), "    ")).collect();
        let (submissions, skipped) = (submissions.join(",\n    "), indented(json!(self.skipped), "  "));
        format!("{{\n  \"submissions\": [\n    {submissions}\n  ],\n  \"skipped\": {skipped}\n}}\n")
    }

    fn max_score(&self) -> u32 {
        self.rows.first().map_or(0, Row::max_score)
    }
}

impl Row {
    fn score(&self) -> u32 {
        self.marks.iter().map(|mark| mark.score).sum()
    }

    fn max_score(&self) -> u32 {
        self.marks.iter().map(|mark| mark.max_score).sum()
    }
}
