//! Busy waiting: a loop that one process can go round for ever while no other moves.

use super::budget::Budget;
use super::evidence::lost;
use super::graph::Graph;
use super::search::{Keep, Space, search};
use super::store::StateId;
use super::{Halt, Options, growing, is_out_of_room};
use crate::machine::Stepper;
use crate::program::Program;
use crate::report::Stop;
use crate::trace::Trace;

/// A lasso in which one process alone steps round a loop of the source with this number, and what it calls.
pub fn busy_loop(program: &Program, source: u16, options: &Options) -> Result<Option<Trace>, Stop> {
    let budget = Budget::new(options);
    let found = growing(program, |program| {
        let space = search(program, &[], Keep::Steps, &budget);
        let found = (0..program.machine.processes.len())
            .find_map(|process| loop_of(&space, process, source, &budget).transpose());
        let found = found.or(space.halt.map(Err)).transpose();
        let out_of_room = is_out_of_room(found.as_ref().err());
        (found, out_of_room)
    });
    found.map_err(Halt::stop)
}

fn loop_of(space: &Space, process: usize, source: u16, budget: &Budget) -> Result<Option<Trace>, Halt> {
    let (machine, states) = (&*space.program.machine, space.store.len());
    let (mut alone, mut edges, mut stepper) = (Graph::default(), Vec::new(), Stepper::new(machine));
    let mut in_source = vec![false; states];
    for id in 0..space.graph.expanded() as StateId {
        budget.alive_at(id as usize)?;
        let state = space.store.state(id);
        let (station, location) = (machine.station(&state, process), machine.location(&state, process));
        // A spurious wake-up is not the process's own doing.
        stepper.step(&state, process)?;
        let wakes = stepper.stuck && stepper.branches().any(|branch| branch.after != state);
        in_source[id as usize] = station.within.unwrap_or(location.span).source == source;
        let is_called = location.procedures.iter().any(|call| call.span.source == source);
        if (in_source[id as usize] || is_called) && !wakes {
            edges.extend(space.graph.edges(id).filter(|edge| usize::from(space.graph.movers[*edge]) == process));
            alone.targets.extend(edges[alone.targets.len()..].iter().map(|edge| space.graph.targets[*edge]));
        }
        alone.end_state(0, false);
    }
    let mut first: Option<StateId> = None;
    alone.components(
        states,
        0..states as StateId,
        |_| true,
        |members, _| {
            if members.len() > 1 || alone.edges(members[0]).any(|edge| alone.targets[edge] == members[0]) {
                first = members.iter().copied().filter(|id| in_source[*id as usize]).chain(first).min();
            }
            Ok::<(), Halt>(())
        },
    )?;
    let Some(start) = first else { return Ok(None) };
    let cycle = alone.shortest_path(start, |_| true, |edge| alone.targets[edge] == start).ok_or_else(lost)?;
    let mut execution = space.execution_to(start)?;
    space.go_round(&mut execution, &cycle.iter().map(|edge| edges[*edge]).collect::<Vec<_>>())?;
    Ok(Some(execution.trace()))
}
