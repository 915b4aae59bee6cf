//! Runs the checker so that a mark depends on the answer alone: one thread, fixed limits, no clock.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use weft::internals::limit_effort;
use weft::{Options, Program, Verdict};

use crate::exercise::{Claim, Frame, Size, Test};
use crate::mark::Evidence;

/// Keeps an answer with huge states from taking the machine before it reaches the limit on states.
pub const MAX_MEMORY: usize = 512 << 20;
/// Keeps an answer with heavy steps from holding up the class: a few seconds of turns.
const MAX_EFFORT: usize = 50_000_000;

/// The share of the limit on states that a quick search gets.
const QUICK: usize = 10;
/// How many times the limit a second try gets, before an answer is left to the teacher.
const PATIENT: usize = 5;

pub struct Search<'a> {
    pub frame: &'a Frame,
    pub max_states: usize,
    pub cancel: Arc<AtomicBool>,
}

impl Search<'_> {
    pub fn options(&self) -> Options {
        let options = Options::new().threads(1).max_states(self.max_states).max_memory(MAX_MEMORY);
        limit_effort(options, MAX_EFFORT).cancel(self.cancel.clone())
    }

    pub fn quick(&self) -> Search<'_> {
        Search { frame: self.frame, max_states: self.max_states.div_ceil(QUICK), cancel: self.cancel.clone() }
    }

    pub fn patient(&self) -> Search<'_> {
        Search { frame: self.frame, max_states: self.max_states.saturating_mul(PATIENT), cancel: self.cancel.clone() }
    }

    /// The verdicts on some properties, and whether the search would have gone on with more room.
    pub fn run(&self, program: &Program, properties: &[String], size: &Size) -> (Vec<Evidence>, bool) {
        let report = match program.check_with(&self.options().only(properties.iter().map(String::as_str))) {
            Ok(report) => report,
            Err(error) => return (undecided(properties, size, &error), false),
        };
        let outgrew = matches!(report.stopped, Some(weft::Stop::States(_) | weft::Stop::Memory(_)));
        let asked = report.properties.into_iter().filter(|finding| properties.contains(&finding.name));
        (asked.map(|finding| Evidence::found(finding, program, size)).collect(), outgrew)
    }

    /// The verdicts on a claim about the frame alone, with more constants set.
    pub fn claim(&self, claim: &Claim, test: Test, settings: &Size) -> Vec<Evidence> {
        let at_size = |size: &Size| {
            let size: Size = size.clone().into_iter().chain(settings.clone()).collect();
            match (self.frame.compile(None, &size), test) {
                (Ok(program), Test::Holds) => self.run(&program, &claim.properties, &size).0,
                (Ok(program), Test::Inductive) => self.prove(&program, &claim.properties, &size),
                (Ok(program), Test::Strong) => {
                    claim.properties.chunks(1).flat_map(|alone| self.prove(&program, alone, &size)).collect()
                }
                (Err(error), _) => undecided(&claim.properties, &size, &error),
            }
        };
        claim.sizes.iter().flat_map(at_size).collect()
    }
}

/// A fault of the exercise is not the student's, so it is left for the teacher.
pub fn undecided(properties: &[String], size: &Size, error: &weft::Error) -> Vec<Evidence> {
    let said = |property: &String| Evidence::said(property, size, Verdict::Unknown, error.to_string());
    properties.iter().map(said).collect()
}
