//! Counterexamples to induction: reachable if any is, tried on the plain machine, and cut down to what matters.

use super::circuit::{Assignment, Bit};
use super::encoding::Encoding;
use super::words::Word;
use crate::check::Survey;
use crate::error::Error;
use crate::lower;
use crate::machine::{Outcome, Stepper};
use crate::program::Program;
use crate::proof::Counterexample;
use crate::report::Verdict;
use crate::scheduler::Scheduler;
use crate::trace::Step;
use crate::typed::Expr;

/// What the reachable states say about one invariant.
struct Reality {
    verdict: Verdict,
    complete: bool,
    /// Its last step falsifies the invariant, from a state that satisfies them all.
    execution: Option<Scheduler>,
}

/// `unaverted` has, for each invariant that is not preserved, a command that falsifies it. A reachable state outside the
/// ranges of the encoding may refute the others too.
pub fn find(
    encoding: &mut Encoding,
    program: &Program,
    invariants: &[(&str, &Expr)],
    unaverted: &[Option<usize>],
) -> Result<Vec<Option<Counterexample>>, Error> {
    if unaverted.iter().all(Option::is_none) && encoding.ranges.is_empty() {
        return Ok(vec![None; invariants.len()]);
    }
    let realities = Survey::with(program, encoding.budget, |survey| realities(survey, invariants));
    let found = unaverted.iter().zip(realities).enumerate().map(|(invariant, (command, reality))| {
        let (before, process) = match (&reality.execution, *command) {
            (Some(execution), _) => last_step(execution),
            (None, None) => return Ok(None),
            (None, Some(command)) => unreachable_state(encoding, command, invariant)
                .map(|(state, process)| (encoding.program.starting_at(state).scheduler(), process))?,
        };
        let step = confirm(&before, process, invariants, invariant)?;
        let family = &program.model().families[program.model().processes[process].family].name;
        let threat = format!("{family}:{}", step.from.name);
        let matters = what_matters(encoding, &before, &threat, process, invariant)?;
        let mut state = before.state();
        let mut elements = matters[state.processes.len()..].iter();
        state.variables.retain(|_| elements.next() == Some(&true));
        let processes = (0..state.processes.len()).filter(|other| *other == process || matters[*other]).collect();
        let reachable = Some(reality.execution.is_some()).filter(|reachable| *reachable || reality.complete);
        Ok(Some(Counterexample {
            threat,
            state,
            processes,
            step,
            reachable,
            verdict: reality.verdict,
            scheduler: before,
        }))
    });
    found.collect()
}

fn realities(survey: &Survey, invariants: &[(&str, &Expr)]) -> Vec<Reality> {
    let machine = &survey.program().machine;
    let (mut stepper, mut complete) = (Stepper::new(machine), survey.is_complete());
    let truths = invariants.iter().map(|(_, condition)| {
        let probe = lower::probe(machine, condition).ok();
        let truth = |state: Vec<i64>| {
            probe.as_ref().and_then(|probe| stepper.test(probe, &state, None).ok()).map(|truth| truth == Ok(true))
        };
        survey.states().map(truth).collect::<Vec<Option<bool>>>()
    });
    let truths: Vec<_> = truths.collect();
    complete &= truths.iter().flatten().all(Option::is_some);
    let reality = |own: &Vec<Option<bool>>| {
        let execution = survey
            .execution(|from, to| own[to] == Some(false) && truths.iter().all(|truths| truths[from] == Some(true)));
        let verdict = if own.contains(&Some(false)) {
            Verdict::Fails
        } else if complete {
            Verdict::Holds
        } else {
            Verdict::Unknown
        };
        Reality { verdict, complete, execution }
    };
    truths.iter().map(reality).collect()
}

/// The execution before its last step, and who takes that step.
fn last_step(execution: &Scheduler) -> (Scheduler, usize) {
    let mut before = execution.clone();
    before.back(1);
    (before, execution.steps().next_back().map_or(0, |step| step.process))
}

/// A state from the solver, with small numbers if it can have them, and the process whose step does the harm.
fn unreachable_state(encoding: &mut Encoding, command: usize, invariant: usize) -> Result<(Vec<i64>, usize), Error> {
    let mut solver = encoding.solver();
    let question = [encoding.holds.as_slice(), &[encoding.commands[command].breaks[invariant]]].concat();
    let wide: Vec<Word> = encoding.state[encoding.program.machine.processes.len()..]
        .iter()
        .filter(|word| word.high > 15)
        .cloned()
        .collect();
    for (low, high) in [(0, 1), (0, 3), (0, 15), (-15, 15), (i64::MIN, i64::MAX)] {
        let small: Vec<Bit> = wide.iter().map(|word| encoding.circuit.between(word, low, high)).collect();
        if solver.possible(&encoding.circuit, &[question.clone(), small].concat())? {
            let values = solver.assignment(&encoding.circuit);
            let step = encoding.commands[command]
                .steps
                .iter()
                .find(|step| values.get(step.breaks[invariant]))
                .ok_or_else(unconfirmed)?;
            return Ok((encoding.state.iter().map(|word| word.value(&values)).collect(), step.process));
        }
    }
    Err(unconfirmed())
}

fn unconfirmed() -> Error {
    Error::new("the scheduler does not confirm a counterexample of the solver, which is a fault in Weft")
}

/// The step as the scheduler takes it, which must start where all invariants hold and falsify this one.
fn confirm(before: &Scheduler, process: usize, invariants: &[(&str, &Expr)], invariant: usize) -> Result<Step, Error> {
    let holds = |scheduler: &Scheduler, invariant: usize| {
        matches!(scheduler.value_of(invariants[invariant].1), Ok(Ok(crate::Value::Bool(true))))
    };
    let mut stepper = Stepper::new(before.machine());
    stepper.step(&before.words, process).map_err(|exceeded| Error::new(exceeded.to_string()))?;
    let mut branches = (1..).zip(stepper.branches()).filter(|(_, branch)| branch.outcome == Outcome::Moves);
    let step = branches.find_map(|(branch, _)| {
        let mut after = before.clone();
        after.take(process, branch).ok().filter(|_| !holds(&after, invariant))
    });
    step.filter(|_| (0..invariants.len()).all(|other| holds(before, other))).ok_or_else(unconfirmed)
}

/// For each process's location and then each variable, whether it is among a minimal set that makes the step falsify
/// the invariant whatever the others are.
fn what_matters(
    encoding: &mut Encoding,
    before: &Scheduler,
    threat: &str,
    process: usize,
    invariant: usize,
) -> Result<Vec<bool>, Error> {
    let (own, theirs) = (&encoding.program.machine, before.machine());
    let slots = |machine: &crate::machine::Machine| {
        let locations = (0..machine.processes.len()).map(|process| process..process + 1);
        locations.chain(machine.elements().into_iter().map(|element| element.slots)).collect::<Vec<_>>()
    };
    let (words, mut known) = (theirs.normal_form(&before.words), Vec::new());
    for (position, (own, theirs)) in slots(own).into_iter().zip(slots(theirs)).enumerate() {
        let same: Vec<Bit> =
            own.zip(theirs).map(|(own, theirs)| encoding.circuit.is(&encoding.state[own], words[theirs])).collect();
        known.push((position, encoding.circuit.all(same)));
    }
    let everything = vec![true; known.len()];
    let steps = encoding.commands.iter().filter(|command| command.name == threat).flat_map(|command| &command.steps);
    let mut solver = encoding.solver();
    for step in steps.filter(|step| step.process == process) {
        let harm = encoding.circuit.and(encoding.holds[invariant], step.breaks[invariant]);
        if solver.possible(&encoding.circuit, &known.iter().map(|(_, bit)| *bit).chain([harm]).collect::<Vec<_>>())? {
            let values: Assignment = solver.assignment(&encoding.circuit);
            let choices =
                step.choices.iter().flat_map(|choice| choice.bits.iter()).map(|bit| bit.when(values.get(*bit)));
            let needed = solver.minimal(&encoding.circuit, &choices.chain([!harm]).collect::<Vec<_>>(), &known)?;
            return Ok(needed
                .map_or(everything, |needed| (0..known.len()).map(|position| needed.contains(&position)).collect()));
        }
    }
    // A reachable state may lie outside the ranges of the encoding.
    Ok(everything)
}
