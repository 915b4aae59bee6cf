//! Whose each file is. Only the first part of its path decides, since the student chose the rest.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::platform::{self, Account, Label};
use super::work::{stem, version};
use super::{Submission, Work};

/// A file, in a folder or a zip that the teacher named.
pub struct Handed {
    /// What the teacher named.
    pub root: String,
    /// Its folders from there, and its name.
    pub path: Vec<String>,
    pub work: Work,
}

#[derive(Default)]
pub struct Found {
    pub submissions: Vec<Submission>,
    /// Files that are not named like a submission and hold no answer.
    pub skipped: Vec<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Account(Account),
    /// The path of a student's folder or of a loose file.
    Place(String),
}

impl Handed {
    pub fn label(&self) -> Option<Label> {
        platform::moodle(&self.path[0]).or_else(|| self.canvas_label())
    }

    fn canvas_label(&self) -> Option<Label> {
        (self.path.len() == 1).then(|| platform::canvas(&self.path[0]))?
    }
}

/// A submission for each student, in the order of their names.
pub fn by_student(files: Vec<Handed>) -> Found {
    let lookalikes = canvas_lookalikes(&files);
    let mut found = Found::default();
    let mut owners: BTreeMap<Owner, Vec<(Option<Label>, Handed)>> = BTreeMap::new();
    for file in files {
        let label = file.label().filter(|label| !lookalikes.contains(&label.account));
        let owner = match &label {
            Some(label) => Owner::Account(label.account),
            None if file.path.len() > 1 => Owner::Place(format!("{}/{}", file.root, file.path[0])),
            None if file.work.is_relevant() => Owner::Place(file.work.file.clone()),
            None => {
                found.skipped.push(file.work.file);
                continue;
            }
        };
        owners.entry(owner).or_default().push((label, file));
    }
    let mut longer_names = Vec::new();
    for (owner, mut files) in owners {
        files.sort_by_cached_key(|(label, file)| {
            (label.as_ref().and_then(|label| label.upload), file.work.precedence())
        });
        let student = match &files[0] {
            (Some(label), _) => label.student.clone(),
            (None, file) if file.path.len() > 1 => file.path[0].clone(),
            (None, file) => stem(&file.path[0]).to_owned(),
        };
        let (account, longer_name) = match owner {
            Owner::Account(account) => (Some(account), format!("{student} ({})", account.number())),
            Owner::Place(path) => (None, path),
        };
        let late = files.iter().any(|(label, _)| label.as_ref().is_some_and(|label| label.late));
        found.add(student, files.into_iter().map(|(_, file)| file.work), account, late);
        longer_names.push(longer_name);
    }
    found.tell_namesakes_apart(longer_names);
    found.submissions.sort_by(|a, b| a.student.cmp(&b.student));
    found
}

/// One submission of all the files.
pub fn as_one(student: &str, mut files: Vec<Handed>) -> Found {
    files.sort_by_cached_key(|file| file.work.precedence());
    let mut found = Found::default();
    found.add(student.to_owned(), files.into_iter().map(|file| file.work), None, false);
    found
}

/// Canvas never gives two files one number, so `sheet_2025_1_ada` and `sheet_2025_1_bob` are two students'.
fn canvas_lookalikes(files: &[Handed]) -> BTreeSet<Account> {
    let mut names = BTreeMap::new();
    let mut lookalikes = BTreeSet::new();
    for label in files.iter().filter_map(Handed::canvas_label).filter(|label| label.upload.is_some()) {
        let (original, _) = version(&label.original);
        if *names.entry((label.account, label.upload)).or_insert_with(|| original.clone()) != original {
            lookalikes.insert(label.account);
        }
    }
    lookalikes
}

impl Found {
    fn add(&mut self, student: String, files: impl Iterator<Item = Work>, account: Option<Account>, late: bool) {
        let (relevant, others): (Vec<Work>, Vec<Work>) = files.partition(Work::is_relevant);
        self.skipped.extend(others.into_iter().map(|work| work.file));
        let mut submission = Submission::new(student, account, relevant);
        submission.problems.extend(late.then(|| "Canvas says that it came late".to_owned()));
        self.submissions.push(submission);
    }

    fn tell_namesakes_apart(&mut self, longer_names: Vec<String>) {
        let mut bearers: HashMap<String, usize> = HashMap::new();
        for submission in &self.submissions {
            *bearers.entry(submission.student.clone()).or_default() += 1;
        }
        for (submission, longer_name) in self.submissions.iter_mut().zip(longer_names) {
            if bearers[&submission.student] > 1 {
                submission.student = longer_name;
            }
        }
    }
}
