//! The grade book as files. Nothing that a student wrote steers where they go.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::{Gradebook, Reports, pages};
use crate::error::Error;
use crate::files::write;

const CANVAS: &str = "canvas.csv";
const MOODLE: &str = "moodle.csv";

impl Gradebook {
    /// Writes the reports, each whole or not at all; a shard writes only its file for [`Gradebook::merge`].
    /// `assignment` heads the overview and the column of marks for Canvas. Returns the students who are not in Moodle's
    /// `worksheet`.
    pub fn write(&self, reports: &mut Reports, assignment: &str, worksheet: Option<&Path>) -> Result<Vec<&str>, Error> {
        if let Some(shard) = self.shard {
            write(&reports.dir.join(shard.file_name()), serde_json::to_vec(self).map_err(Error::new)?)?;
            return Ok(Vec::new());
        }
        reports.put("grades.csv", self.csv()?)?;
        reports.put("grades.json", self.json())?;
        match self.canvas_csv(assignment)? {
            Some(table) => reports.put(CANVAS, table)?,
            None => reports.retire(CANVAS)?,
        }
        let names = pages::file_names(&self.rows);
        for (row, name) in self.rows.iter().zip(&names) {
            reports.put(Path::new(pages::FOLDER).join(name), pages::feedback(row, assignment))?;
        }
        retire_old_pages(reports, &names.iter().collect())?;
        reports.put("index.html", self.overview(assignment, &names))?;
        match worksheet.map(|worksheet| self.filled_worksheet(worksheet)).transpose() {
            Ok(Some((table, left_out))) => reports.put(MOODLE, table).map(|()| left_out),
            none => reports.retire(MOODLE).and(none).map(|_| Vec::new()),
        }
    }
}

fn retire_old_pages(reports: &mut Reports, current: &HashSet<&String>) -> Result<(), Error> {
    let folder = reports.dir.join(pages::FOLDER);
    for entry in fs::read_dir(&folder).map_err(|cause| Error::at(&folder, cause))?.flatten() {
        let is_ours = || fs::read(entry.path()).is_ok_and(|page| page.starts_with(pages::OPENING.as_bytes()));
        if !current.contains(&entry.file_name().to_string_lossy().into_owned()) && is_ours() {
            reports.retire(Path::new(pages::FOLDER).join(entry.file_name()))?;
        }
    }
    Ok(())
}
