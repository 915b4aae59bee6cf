//! `%%answer`, `%hint` and `%score`.

use std::path::Path;
use std::sync::LazyLock;

use weft::Error;
use weft::internals::unposed;
use weft::internals::view::Doc;
use weft_grader::{Course, Exercise};

use super::Context;
use super::cell::Call;
use super::words::first_word;
use super::workspace::Replay;
use crate::output::Display;
use crate::packs::packs_in;
use crate::refusal::{did_you_mean, refusal};

static COURSE: LazyLock<Course> = LazyLock::new(Course::built_in);

pub fn answer(context: &mut Context, call: &Call) -> Result<Doc, Error> {
    let (id, rest) = first_word(call.arguments);
    if id.is_empty() {
        return Err(call.misuse("`%%answer` needs the ID of an exercise"));
    }
    let exercise = exercise(id)?;
    context.output.progress(Some("Grading"));
    let text = call.in_place(&format!("{rest}\n{}", call.body));
    let mark = exercise.grade(&text, context.interrupt.flag());
    if exercise.is_attempt(&text) {
        context.workspace.scores.insert(exercise.id().into(), mark.score());
    }
    context.output.progress(None);
    context.output.display(Display { text: mark.text(), html: Some(mark.html()) });
    let replay = |(name, program, schedule)| Replay { name, program: unposed(&program), checked: program, schedule };
    context.workspace.replays = mark.replays().into_iter().map(replay).collect();
    context.workspace.exercise = Some(exercise.id().into());
    context.workspace.in_exercise = true;
    Ok(Doc::new())
}

pub fn hint(context: &mut Context, call: &Call) -> Result<Doc, Error> {
    let id = Some(call.arguments).filter(|id| !id.is_empty()).or(context.workspace.exercise.as_deref());
    let exercise = exercise(id.ok_or_else(|| call.misuse("`%hint` needs the ID of an exercise"))?)?;
    let (id, hints) = (exercise.id(), exercise.hints());
    context.workspace.exercise = Some(id.into());
    context.workspace.in_exercise = true;
    let given = context.workspace.hints_given.entry(id.into()).or_default();
    *given = hints.len().min(*given + 1);
    let mut doc = Doc::new();
    for (number, hint) in (1..).zip(&hints[..*given]) {
        doc = doc.say(format!("Hint {number} of {}: {}", hints.len(), hint.trim()));
    }
    Ok(doc.say(if *given < hints.len() { "Run this again for another hint." } else { "There are no more hints." }))
}

pub fn score(context: &mut Context, call: &Call) -> Result<Doc, Error> {
    if call.arguments.is_empty() {
        return Err(call.misuse("`%score` needs the ID of an exercise"));
    }
    let points = context.workspace.scores.get(exercise(call.arguments)?.id());
    context.output.result(points.unwrap_or(&0).to_string());
    Ok(Doc::new())
}

/// While nbgrader marks a notebook, nothing runs but answers and scores: other cells could reach the teacher's files.
pub fn is_barred(cell: &str) -> bool {
    let is_marking = |call: &Call| matches!(call.command.name, "%%answer" | "%score");
    is_autograding() && !super::cell::calls(cell).is_ok_and(|calls| !calls.is_empty() && calls.iter().all(is_marking))
}

fn is_autograding() -> bool {
    std::env::var_os("NBGRADER_EXECUTION").is_some_and(|stage| stage == "autograde")
}

pub fn ids() -> Vec<String> {
    let handed_out = handed_out().unwrap_or_default();
    handed_out.iter().chain([&*COURSE]).flat_map(Course::ids).map(String::from).collect()
}

/// A teacher's exercises come first, so that one of them may have the id of a built-in one.
fn exercise(id: &str) -> Result<Exercise, Error> {
    let handed_out = handed_out()?;
    handed_out.iter().chain([&*COURSE]).find_map(|course| course.get(id).ok()).cloned().ok_or_else(|| {
        let general = "Tab completes the IDs; a teacher's own need their `.exercises.json` file beside the notebook";
        let hint = did_you_mean(id, ids().iter().map(String::as_str)).unwrap_or_else(|| general.into());
        refusal(format!("there is no exercise `{id}`"), hint)
    })
}

/// They are read each time, so a file that was replaced counts at once.
fn handed_out() -> Result<Vec<Course>, Error> {
    // nbgrader runs a notebook among the student's own files, where a pack could redefine an exercise.
    if is_autograding() {
        return Ok(Vec::new());
    }
    let courses: Result<_, _> = packs_in(Path::new(".")).into_iter().map(Course::unpack).collect();
    courses.map_err(|error| refusal(error.to_string(), "get a new copy of that file from your teacher"))
}
