//! The board of `%play`: a scheduler's position, and the moves that can be made from it.
//!
//! A move is a cell command such as `%step 0/2`, so a board can do nothing that typing could not.

mod column;
mod excerpt;
pub mod html;
pub mod text;
mod variables;

use weft::internals::view::{self, Tone, count};
use weft::internals::{Source, sources};
use weft::{Program, Schedule, Scheduler, State, Status, Step, Value};

pub use column::Column;
use variables::Reading;

use crate::output::Display;

pub const UNDO: &str = "%back";
pub const REDO: &str = "%step";
pub const RESET: &str = "%reset";

/// In sentences, backticks mark code.
#[derive(Clone)]
pub struct Board {
    pub subject: Subject,
    pub columns: Vec<Column>,
    pub shared: Vec<Reading>,
    pub invariants: Vec<(String, Option<bool>)>,
    pub steps: usize,
    pub rounds: usize,
    /// The moves that were undone, the next one first.
    pub ahead: Vec<String>,
    pub schedule: String,
    /// A sentence on the trace of the last check that the steps taken and undone make up.
    pub following: Option<String>,
    /// What the last step did, and whether the execution can go on.
    pub news: Vec<(Tone, String)>,
    /// Why the last move could not be made.
    pub refusal: Option<String>,
}

/// What tells one program from another.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub title: String,
    sources: Vec<Source>,
    constants: Vec<(String, Value)>,
}

impl Board {
    /// `undone` has the next step last.
    pub fn new<'a>(
        program: &Program,
        scheduler: &Scheduler,
        undone: &[Step],
        mut traces: impl Iterator<Item = (&'a str, &'a Schedule)>,
    ) -> Board {
        let trace = scheduler.trace();
        let (now, last) = (&trace.end, trace.steps.last());
        let mut earlier = scheduler.clone();
        earlier.back(1);
        let before = earlier.state();
        let ahead: Vec<String> = undone.iter().rev().map(|step| spell(step, now)).collect();

        let taken = trace.schedule.to_string();
        let path: Vec<&str> = without_loop(&taken).chain(ahead.iter().map(String::as_str)).collect();
        let followed = traces.find(|(_, schedule)| without_loop(&schedule.to_string()).eq(path.iter().copied()));
        let columns = (0..now.processes.len()).map(|process| {
            Column::new(scheduler, process, &now.processes[process], last, variables::read(&before, now, Some(process)))
        });
        Board {
            subject: Subject {
                title: view::instance(program),
                sources: sources(program).to_vec(),
                constants: program.constants(),
            },
            columns: columns.collect(),
            shared: variables::read(&before, now, None),
            invariants: scheduler.invariants(),
            steps: scheduler.len(),
            rounds: scheduler.rounds(),
            // Undoing a step makes the scheduler forget where a loop starts.
            schedule: followed.filter(|_| ahead.is_empty()).map_or(&trace.schedule, |(_, whole)| whole).to_string(),
            following: followed.map(|(name, schedule)| following(name, schedule)),
            ahead,
            news: news(last, now),
            refusal: None,
        }
    }

    /// The steps taken and undone together.
    pub fn length(&self) -> usize {
        self.steps + self.ahead.len()
    }

    /// The command that winds to the state after this many steps, unless the board is there.
    pub fn seek(&self, steps: usize) -> Option<String> {
        match steps.min(self.length()) {
            same if same == self.steps => None,
            fewer if fewer < self.steps => Some(format!("{UNDO} {}", self.steps - fewer)),
            more => Some(format!("{REDO} {}", self.ahead[..more - self.steps].join(" "))),
        }
    }

    /// The board without its controls.
    pub fn still(&self) -> Display {
        Display { text: text::still(self), html: Some(html::still(self)) }
    }

    fn heading(&self) -> String {
        let title = &self.subject.title;
        match self.steps {
            0 => format!("{title}, at the start"),
            steps => format!("{title}, after {} and {}", count(steps, "step"), count(self.rounds, "complete round")),
        }
    }

    fn remarks(&self) -> impl Iterator<Item = (Tone, &String)> {
        let news = self.news.iter().map(|(tone, sentence)| (*tone, sentence));
        let following = self.following.iter().map(|sentence| (Tone::Plain, sentence));
        news.chain(following).chain(self.refusal.iter().map(|refusal| (Tone::Bad, refusal)))
    }
}

/// A step as a schedule writes it.
fn spell(step: &Step, state: &State) -> String {
    column::spell(&state.processes[step.process], step.branch)
}

fn without_loop(schedule: &str) -> impl Iterator<Item = &str> {
    schedule.split_whitespace().filter(|word| *word != "loop")
}

fn following(name: &str, schedule: &Schedule) -> String {
    let text = schedule.to_string();
    let lasso = match text.split(' ').filter(|word| !word.starts_with('@')).position(|word| word == "loop") {
        None => String::new(),
        Some(start) if start == schedule.len() => " After its last step nobody moves, for ever.".into(),
        Some(start) => format!(" From step {} on, it repeats for ever.", start + 1),
    };
    format!("You are on the trace of `{name}`, which has {}.{lasso}", count(schedule.len(), "step"))
}

fn news(last: Option<&Step>, now: &State) -> Vec<(Tone, String)> {
    let mut news = Vec::new();
    if let Some(step) = last {
        let who = format!("`{}` executed `{}`", now.processes[step.process].name, step.from.statement);
        if let Some(error) = &step.error {
            return vec![(Tone::Bad, format!("{who}, which is a run-time error: {error}"))];
        }
        let effect = view::effect(step).into_text();
        news.push((Tone::Plain, if effect.is_empty() { format!("{who}.") } else { format!("{who}: {effect}.") }));
    }
    if now.processes.iter().all(|process| process.status == Status::Done) {
        news.push((Tone::Plain, "Every process is done.".into()));
    } else if now.processes.iter().all(|process| process.status != Status::Ready) {
        news.push((Tone::Doubtful, "Nobody can move: every process is blocked or done.".into()));
    }
    news
}
