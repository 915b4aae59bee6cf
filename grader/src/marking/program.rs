//! A program is right when it keeps the rules and the frame's properties hold around it, at every size.

mod binary;
mod cuts;
mod growth;
mod instance;
mod numbers;
mod waiting;

use std::collections::BTreeMap;

use weft::internals::parse;

use super::{Outcomes, Search, in_order};
use crate::exercise::{Check, Size};
use crate::mark::{Evidence, Outcome, Standing};
use crate::outline::{declared_names, enum_values};
use crate::rules::{Answer, Breach, Primitive, Rule, Rules, without_numeric_labels};
use instance::{Instance, Trial};
use numbers::Numbers;

pub fn judge(search: &Search, rules: &Rules, checks: &[Check], cut_off: i64, text: &str) -> Outcomes {
    let breach = |(rule, found): Breach| Outcome::broken(rule, found.locate(&search.frame.around(Some(text))));
    let items = parse(text, search.frame.next_source()).map_err(|found| breach((Rule::Notation, found)))?;
    let own = declared_names(&items).into_iter().chain(enum_values(&items)).map(|name| name.text.as_str());
    let frame = &search.frame.avoiding(&own.filter(|name| !rules.lends(name)).collect::<Vec<_>>(), text);
    let answer = Answer::new(frame, &items);
    rules.judge_text(&answer).map_err(breach)?;

    let compile = |text: &str, size: &Size| {
        frame.compile(Some(text), size).map_err(|error| Outcome::broken(Rule::Notation, error))
    };
    let mut judged =
        if rules.allows(Primitive::Atomic) { text.to_owned() } else { without_numeric_labels(text, &answer) };
    let binary = binary::invariant(rules, text, &items);
    judged.extend(binary.as_deref());
    let may_spin = !rules.allows(Primitive::BusyWaiting) && waiting::has_loop(&items);
    let mut instances = Vec::new();
    for (size, mut properties) in properties_by_size(checks) {
        properties.extend(binary.as_ref().map(|_| binary::PROPERTY.to_owned()));
        let written = compile(text, size)?;
        rules.judge_program(&answer, &written).map_err(breach)?;
        let program = if judged == text { written } else { compile(&judged, size)? };
        let cuts = cuts::cuts(&Numbers::new(&items, &program), cut_off, search.max_states);
        instances.push(Instance { size, program, properties, cuts, may_spin });
    }

    at_each_size(search, checks, &instances)
}

fn at_each_size(search: &Search, checks: &[Check], instances: &[Instance]) -> Outcomes {
    let mut trials: Vec<Trial> = Vec::new();
    for instance in instances {
        let trial = instance.examine(search)?;
        let is_large = trial.is_large;
        trials.push(trial);
        // A greater size would cost much more, and change no point.
        if is_large && outcomes(checks, &trials).iter().all(|it| it.points == 0 || it.standing > Standing::Unknown) {
            break;
        }
    }
    for (position, instance) in instances.iter().enumerate().take(trials.len()) {
        if trials[position].is_undecided() && outcomes(checks, &trials).iter().any(Outcome::is_open) {
            trials[position] = instance.examine(&search.patient())?;
            if trials[position].is_undecided() {
                break;
            }
        }
    }
    binary::kept(trials.iter().flat_map(|trial| &trial.evidence))?;
    Ok(outcomes(checks, &trials))
}

fn outcomes(checks: &[Check], trials: &[Trial]) -> Vec<Outcome> {
    let mut outcomes = in_order(checks, |check| {
        let claim = &check.claim;
        let counts =
            |found: &&Evidence| claim.properties.contains(&found.property) && claim.sizes.contains(&found.size);
        Outcome::of(check, trials.iter().flat_map(|trial| &trial.evidence).filter(counts).cloned().collect())
    });
    if let Some(doubt) = trials.iter().find_map(|trial| trial.doubt.as_ref()) {
        outcomes.iter_mut().filter(|outcome| outcome.points > 0).for_each(|outcome| outcome.depend_on(doubt));
        outcomes.push(doubt.clone());
    }
    outcomes
}

/// One search at each size serves all checks.
fn properties_by_size(checks: &[Check]) -> BTreeMap<&Size, Vec<String>> {
    let mut wanted: BTreeMap<&Size, Vec<String>> = BTreeMap::new();
    for claim in checks.iter().map(|check| &check.claim) {
        for size in &claim.sizes {
            let properties = wanted.entry(size).or_default();
            properties.extend(claim.properties.iter().cloned());
            properties.sort();
            properties.dedup();
        }
    }
    wanted
}
