//! Moodle's grading worksheet. Its headers are in the teacher's language, so the columns are known by their contents.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use weft::internals::decode;

use super::tables::{as_text, table};
use super::{Gradebook, Row};
use crate::error::Error;
use crate::submission::Account;

impl Gradebook {
    /// The worksheet that Moodle gave, with each score scaled to its maximum grade, and the students who are not in it.
    pub(super) fn filled_worksheet(&self, path: &Path) -> Result<(Vec<u8>, Vec<&str>), Error> {
        let text = decode(&fs::read(path).map_err(|cause| Error::at(path, cause))?);
        let sheet = b",;\t".iter().find_map(|separator| Sheet::read(&text, *separator));
        let cause = "this is not a Moodle grading worksheet with a grade in points and its maximum beside it";
        let Sheet { mut lines, grade, maximum, has_comma } = sheet.ok_or_else(|| Error::at(path, cause))?;
        let mut waiting: BTreeMap<Account, &Row> =
            self.rows.iter().filter_map(|row| Some((row.account?, row))).collect();
        let students = waiting.len();
        for line in &mut lines[1..] {
            // The last column is the teacher's comment, which Moodle imports as it stands.
            if let Some((_, fields)) = line.split_last_mut() {
                fields.iter_mut().for_each(|field| *field = as_text(field));
            }
            if let Some(row) = participant(&line[0]).and_then(|account| waiting.remove(&account)) {
                let scaled = format!("{:.2}", maximum * f64::from(row.score()) / f64::from(row.max_score().max(1)));
                line[grade] = if has_comma { scaled.replace('.', ",") } else { scaled };
            }
        }
        if waiting.len() == students {
            return Err(Error::at(
                path,
                "none of its participants is among the submissions; is it another assignment's?",
            ));
        }
        let filled = ["\u{feff}".as_bytes(), &table(lines)?].concat();
        let left_out = self.rows.iter().filter(|row| row.account.is_none_or(|account| waiting.contains_key(&account)));
        Ok((filled, left_out.map(|row| row.student.as_str()).collect()))
    }
}

struct Sheet {
    lines: Vec<Vec<String>>,
    /// The column to fill in.
    grade: usize,
    maximum: f64,
    has_comma: bool,
}

impl Sheet {
    fn read(text: &str, separator: u8) -> Option<Sheet> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(separator).from_reader(text.as_bytes());
        let lines = reader.records().map(|line| Some(line.ok()?.iter().map(String::from).collect()));
        let mut lines: Vec<Vec<String>> = lines.collect::<Option<_>>()?;
        lines.retain(|line| line.iter().any(|field| !field.is_empty()));
        let (_, students) = lines.split_first()?;
        let first = students.first()?;
        // The maximum is the same for all, and follows the grade. Only dates and words come after it.
        let is_maximum = |at: &usize| {
            let fits = |line: &Vec<String>| {
                line[*at] == first[*at] && (line[at - 1].is_empty() || number(&line[at - 1]).is_some())
            };
            number(&first[*at]) > Some(0.0) && students.iter().all(fits)
        };
        let at = (2..first.len()).rfind(is_maximum)?;
        let (maximum, has_comma) = (number(&first[at])?, first[at].contains(','));
        Some(Sheet { lines, grade: at - 1, maximum, has_comma })
    }
}

fn number(field: &str) -> Option<f64> {
    field.trim().replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The number in `Participant 12`, in any language.
fn participant(field: &str) -> Option<Account> {
    field.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok().map(Account::Moodle)
}
