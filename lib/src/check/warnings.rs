//! What makes a `holds` worth less than it seems: premises that are never true, locations that are never reached, and
//! names that may not mean what was intended.

use std::collections::BTreeSet;

use super::search::Space;
use super::store::StateId;
use crate::program::Program;
use crate::report::Kind;
use crate::scheduler;
use crate::typed::{Expr, ExprKind, Marker, Property, Storage, Test};

/// A property that holds if `property` does so for an empty reason, and the warning for that case.
pub fn emptiness(program: &Program, property: &Property) -> Option<(Property, String)> {
    let (kind, condition, warning) = match &property.test {
        Test::Condition(condition) if matches!(property.kind, Kind::Invariant | Kind::Step | Kind::Final) => {
            match never_premise(condition) {
                Some((never, premise)) => {
                    (property.kind, never, format!("its premise `{}` is never true", program.excerpt(premise.span)))
                }
                None if property.kind == Kind::Final => {
                    (Kind::Final, Expr::bool(false, condition.span), "the processes never all stop".into())
                }
                None => return None,
            }
        }
        Test::Progress { instances, .. } => {
            let nevers: Vec<Expr> = instances.iter().map(|instance| negated(&instance.from)).collect();
            (
                Kind::Invariant,
                Expr::all(&nevers)?,
                format!("`{}` is never true", program.excerpt(instances[0].from.span)),
            )
        }
        _ => return None,
    };
    let warning = format!("`{}` holds for an empty reason: {warning}.", property.name);
    Some((Property { kind, test: Test::Condition(condition), ..property.clone() }, warning))
}

fn negated(condition: &Expr) -> Expr {
    Expr { kind: ExprKind::Not(condition.clone().into()), ..condition.clone() }
}

/// For `forall ... :: A => B`, the condition `forall ... :: not A`, and `A`.
fn never_premise(condition: &Expr) -> Option<(Expr, &Expr)> {
    match &condition.kind {
        // A premise about constants alone switches a property on or off.
        ExprKind::Implies(premise, _) if premise.find(&|part| part.reads_state()).is_some() => {
            Some((negated(premise), premise))
        }
        ExprKind::Fold { binder: binder @ crate::syntax::ast::Binder::Forall, name, local, domain, body } => {
            let (body, premise) = never_premise(body)?;
            let kind = ExprKind::Fold {
                binder: *binder,
                name: name.clone(),
                local: *local,
                domain: domain.clone(),
                body: body.into(),
            };
            Some((Expr { kind, ..condition.clone() }, premise))
        }
        _ => None,
    }
}

/// One warning for each family that has locations at which none of its members ever is.
pub fn unreached(space: &Space) -> Vec<String> {
    let (program, machine) = (space.program, &*space.program.machine);
    let warnings = machine.model.families.iter().filter(|family| !family.members.is_empty()).filter_map(|family| {
        let first = family.members.start;
        let in_text = |pc: &usize| {
            machine.processes[first].stations[*pc].entry.is_some()
                && family.body.locations[*pc].marker != Some(Marker::Hidden)
        };
        let mut missing: Vec<bool> = (0..family.body.locations.len()).map(|pc| in_text(&pc)).collect();
        let mut left = missing.iter().filter(|missing| **missing).count();
        for state in 0..space.store.len() as StateId {
            if left == 0 {
                return None;
            }
            for process in family.members.clone() {
                left -=
                    usize::from(missing.get_mut(space.store.word(state, process) as usize).is_some_and(std::mem::take));
            }
        }
        // A statement of a procedure is reached if it is in any expansion.
        let span = |pc: usize| family.body.locations[pc].span;
        let reached: Vec<_> = (0..missing.len()).filter(|pc| in_text(pc) && !missing[*pc]).map(span).collect();
        let mut names: Vec<String> = Vec::new();
        for pc in (0..missing.len()).filter(|pc| missing[*pc] && !reached.contains(&span(*pc))) {
            let name = scheduler::location(program, first, pc).name;
            names.extend((!names.contains(&name)).then_some(name));
        }
        let more = names
            .len()
            .checked_sub(8)
            .filter(|more| *more > 0)
            .map_or(String::new(), |more| format!(" and {more} more"));
        names.truncate(8);
        (!names.is_empty()).then(|| format!("`{}` never gets to {}{more}.", family.name, names.join(", ")))
    });
    warnings.collect()
}

/// One warning for each private variable that a property reads while a procedure or a `fa` has another of that name.
pub fn namesakes(program: &Program, properties: &[&Property]) -> Vec<String> {
    let mut read = BTreeSet::new();
    let mut note = |part: &Expr| {
        if let ExprKind::Private { variables, .. } = &part.kind {
            read.extend(variables);
        }
    };
    for property in properties {
        match &property.test {
            Test::Condition(condition) => condition.walk(&mut note),
            Test::Progress { instances, .. } => {
                instances.iter().flat_map(|it| [&it.from, &it.to]).for_each(|side| side.walk(&mut note))
            }
            _ => {}
        }
    }
    let variables = &program.model().variables;
    let warning = |id: &usize| {
        let meant = &variables[*id];
        let other = variables.iter().find(|other| {
            let Storage::Private(owners) = &other.storage else { return false };
            (&other.name, other.span.source) == (&meant.name, meant.span.source)
                && other.origin > meant.origin
                && meant.owners().any(|owner| owners.contains(&owner))
        })?;
        let [own, others] = [meant, other].map(|it| program.sources()[it.span.source as usize].position(it.span).0);
        Some(format!("In a property, `{}` is the variable of line {own}, not the one of line {others}.", meant.name))
    };
    read.iter().filter_map(warning).collect()
}
