//! Tests an exercise against the answers that its author keeps beside it.

mod mutation;

use std::sync::Arc;

use rayon::prelude::*;

use crate::error::Error;
use crate::exercise::{Exercise, Folder, Kind};
use crate::mark::{Mark, Standing, Status};

const CAUGHT_BY: &str = "# caught by:";

/// What came of marking an exercise's own starter, solutions and wrong answers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// How many files `solutions/` holds.
    pub solutions: usize,
    /// How many files `wrong/` holds.
    pub wrong: usize,
    /// All that is amiss; nothing, if the exercise is sound.
    pub faults: Vec<String>,
}

/// What came of marking the solutions with one small change each.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mutants {
    /// How many of them compile and keep the rules.
    pub marked: usize,
    /// The file, line and change of each that no check fails. It is right too, or the frame overlooks something.
    pub survivors: Vec<String>,
}

impl Exercise {
    /// Checks that there are hints, that the starter fails, that each solution passes, and that each wrong answer is
    /// caught by the checks that it names. The exercise must come from [`Course::from_dir`](crate::Course::from_dir).
    pub fn audit(&self) -> Result<Audit, Error> {
        let mut audit = Audit::default();
        if self.hints().iter().all(|hint| hint.trim().is_empty()) {
            audit.faults.push("there are no hints".into());
        }
        if matches!(self.kind, Kind::Written { .. }) {
            let model = self.folder.join("solutions/written.md");
            audit.solutions = model.is_file().into();
            audit.faults.extend((!model.is_file()).then(|| "there is no model answer in solutions/written.md".into()));
            return Ok(audit);
        }
        let grade = |answer: &str| self.grade(answer, Arc::default());
        let starter = grade(self.starter());
        if starter.score() > 0 || starter.status() == Status::Passed || !starter.undecided().is_empty() {
            audit.faults.push(unexpected("the starter must fail and earn nothing", &starter));
        }
        let (solutions, wrong) = (self.answers("solutions")?, self.answers("wrong")?);
        (audit.solutions, audit.wrong) = (solutions.len(), wrong.len());
        audit.faults.extend(solutions.is_empty().then(|| "there is no `.weft` file in solutions/".into()));
        audit.faults.extend(wrong.is_empty().then(|| "there is no `.weft` file in wrong/".into()));
        audit.faults.par_extend(solutions.par_iter().filter_map(|(file, answer)| {
            let mark = grade(answer);
            (mark.status() != Status::Passed).then(|| unexpected(&format!("{file} must pass"), &mark))
        }));
        audit.faults.par_extend(wrong.par_iter().filter_map(|(file, answer)| escape(file, answer, &grade(answer))));
        Ok(audit)
    }

    /// Marks the mutants of the solutions on all cores. Only programs and invariants have any.
    pub fn mutants(&self) -> Result<Mutants, Error> {
        if !matches!(self.kind, Kind::Program { .. } | Kind::Invariants { .. }) {
            return Ok(Mutants::default());
        }
        let solutions = self.answers("solutions")?;
        let all =
            solutions.iter().flat_map(|(file, text)| mutation::mutants(text).into_iter().map(move |it| (file, it)));
        let all: Vec<_> = all.collect();
        let grade = |(_, mutant): &(_, mutation::Mutant)| self.grade(&mutant.text, Arc::default()).status();
        let statuses: Vec<Status> = all.par_iter().with_max_len(1).map(grade).collect();
        let survivors = all.iter().zip(&statuses).filter_map(|((file, mutant), status)| {
            let doubt = if *status == Status::Unknown { " (undecided)" } else { "" };
            let survives = matches!(status, Status::Passed | Status::Unknown);
            survives.then(|| format!("{file}:{}: {}{doubt}", mutant.line, mutant.change))
        });
        let marked = statuses.iter().filter(|status| !matches!(status, Status::Invalid | Status::Missing)).count();
        Ok(Mutants { marked, survivors: survivors.collect() })
    }

    fn answers(&self, subfolder: &str) -> Result<Vec<(String, String)>, Error> {
        let path = self.folder.join(subfolder);
        let files = if path.is_dir() { Folder::read(&path)?.files } else { Default::default() };
        Ok(files.into_iter().map(|(name, text)| (format!("{subfolder}/{name}"), text)).collect())
    }
}

/// How a wrong answer got past a check that should have caught it.
fn escape(file: &str, answer: &str, mark: &Mark) -> Option<String> {
    let Some(named) = answer.lines().find_map(|line| line.trim().strip_prefix(CAUGHT_BY)) else {
        return Some(format!("{file} needs a line `{CAUGHT_BY} CHECK`"));
    };
    let failed = mark.checks(Standing::Failed);
    let missed = named.split(',').map(str::trim).find(|check| !failed.contains(check))?;
    Some(unexpected(&format!("{file} must be caught by `{missed}`"), mark))
}

fn unexpected(expectation: &str, mark: &Mark) -> String {
    format!("{expectation}, but its mark is\n{}", mark.brief().trim_end())
}
