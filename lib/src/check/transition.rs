//! `transition`: a condition on every two states that one or more steps lie between.
//!
//! States that agree on all that the condition reads form a class. For 64 classes of earlier states at a time, one
//! sweep over the components of the graph finds which classes of later states follow them.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::blame::blame;
use super::budget::Budget;
use super::evidence::lost;
use super::graph::Edge;
use super::search::Space;
use super::store::StateId;
use super::{Halt, Judgement, explain};
use crate::lower;
use crate::machine::{Probe, Slot, Stepper};
use crate::typed::Expr;

struct Classes {
    of_state: Vec<u32>,
    /// One state of each.
    examples: Vec<StateId>,
}

impl Classes {
    /// By the words that the probe may read from the state that it finds at `base`, and by who is blocked.
    fn new(space: &Space, probe: &Probe, base: Slot, budget: &Budget) -> Result<Classes, Halt> {
        let read = probe.reads_besides_blocked(base..base + space.program.machine.layout.state);
        let mut stepper = Stepper::new(&space.program.machine);
        let (mut classes, mut known) = (Classes { of_state: Vec::new(), examples: Vec::new() }, FxHashMap::default());
        for id in 0..space.store.len() as StateId {
            budget.alive_at(id as usize)?;
            let state = space.store.state(id);
            let blocked = probe.asks_blocked.then(|| stepper.blocked(&state)).transpose()?;
            let key: Vec<i64> = read.iter().map(|slot| state[*slot]).chain(blocked.map(u64::cast_signed)).collect();
            budget.room_for(0, space.bytes() + known.len() * (8 * key.len() + 64))?;
            classes.of_state.push(*known.entry(key).or_insert_with(|| {
                classes.examples.push(id);
                classes.examples.len() as u32 - 1
            }));
        }
        Ok(classes)
    }
}

pub fn judge(space: &Space, condition: &Expr, budget: &Budget) -> Result<Judgement, Halt> {
    let (machine, graph, states) = (&*space.program.machine, &space.graph, space.store.len());
    let probe = lower::probe(machine, condition)?;
    let (earlier, later) =
        (Classes::new(space, &probe, 0, budget)?, Classes::new(space, &probe, machine.layout.temporaries, budget)?);
    let mut order: Vec<StateId> = Vec::new();
    let component_of = graph.components(
        states,
        0..states as StateId,
        |_| true,
        |members, _| {
            order.extend(members);
            budget.alive_at(order.len())
        },
    )?;
    let mut stepper = Stepper::new(machine);
    let mut best: Option<(usize, StateId, Vec<Edge>)> = None;
    let depths = space.parents.iter().enumerate().fold(Vec::new(), |mut depths: Vec<usize>, (state, parent)| {
        depths.push(if *parent as usize == state { 0 } else { depths[*parent as usize] + 1 });
        depths
    });
    for (batch, examples) in earlier.examples.chunks(64).enumerate() {
        let bit = |state: StateId| {
            u64::from(earlier.of_state[state as usize] as usize / 64 == batch)
                << (earlier.of_state[state as usize] % 64)
        };
        let mut follows = vec![0u64; later.examples.len()];
        let mut preceded = vec![0u64; states];
        for members in order.chunk_by(|a, b| component_of[*a as usize] == component_of[*b as usize]).rev() {
            let own = component_of[members[0] as usize];
            let targets = || {
                members
                    .iter()
                    .flat_map(|member| graph.edges(*member))
                    .map(|edge| component_of[graph.targets[edge] as usize])
            };
            let onwards = members.iter().fold(preceded[own as usize], |set, member| set | bit(*member));
            targets().for_each(|component| preceded[component as usize] |= onwards);
            members
                .iter()
                .for_each(|member| follows[later.of_state[*member as usize] as usize] |= preceded[own as usize]);
        }
        let befores: Vec<Vec<i64>> = examples.iter().map(|example| space.store.state(*example)).collect();
        let mut broken = vec![0u64; later.examples.len()];
        for (class, example) in later.examples.iter().enumerate() {
            budget.alive_at(class)?;
            let after = space.store.state(*example);
            for member in crate::typed::members(follows[class]) {
                broken[class] |= u64::from(stepper.test(&probe, &befores[member], Some(&after))? != Ok(true)) << member;
            }
        }
        for member in crate::typed::members(broken.iter().fold(0, |all, set| all | set)) {
            budget.alive()?;
            let limit = best.as_ref().map_or(usize::MAX, |(steps, ..)| *steps);
            let (is_start, is_end) = (
                |state| bit(state) == 1 << member,
                |state: StateId| broken[later.of_state[state as usize] as usize] >> member & 1 == 1,
            );
            best = shortest(space, &depths, is_start, is_end, limit).or(best);
        }
    }
    let Some((_, start, path)) = best else { return Ok(Judgement::default()) };
    let mut execution = space.execution_to(start)?;
    let (before, moment) = (execution.words.clone(), explain::moment(execution.len()));
    space.follow(&mut execution, &path)?;
    let explanation = match stepper.test(&probe, &before, Some(&execution.words))? {
        Ok(true) => return Err(lost()),
        Ok(false) => blame(
            space.program,
            condition,
            &before,
            Some(&execution.words),
            &format!("Between the state {moment} and the last state"),
        ),
        Err(fault) => explain::fault(&execution, &probe, fault),
    };
    Ok(Judgement::shown_by(execution, explanation))
}

/// The shortest execution, under `limit` steps, that passes a start state and later ends in an end state.
fn shortest(
    space: &Space,
    depths: &[usize],
    is_start: impl Fn(StateId) -> bool,
    is_end: impl Fn(StateId) -> bool,
    limit: usize,
) -> Option<(usize, StateId, Vec<Edge>)> {
    let graph = &space.graph;
    let mut starts = (0..depths.len() as StateId).filter(|state| is_start(*state)).peekable();
    let (mut seen, mut queue) = (vec![false; depths.len()], VecDeque::new());
    loop {
        // Start states are numbered by depth, so each joins the search when its turn comes.
        let start = starts.next_if(|start| queue.front().is_none_or(|(_, steps, _)| depths[*start as usize] <= *steps));
        let (state, steps, origin) =
            start.map(|start| (start, depths[start as usize], start)).or_else(|| queue.pop_front())?;
        if steps + 1 >= limit {
            return None;
        }
        for target in graph.edges(state).map(|edge| graph.targets[edge]) {
            if is_end(target) {
                return Some((
                    steps + 1,
                    origin,
                    graph.shortest_path(origin, |_| true, |edge| is_end(graph.targets[edge]))?,
                ));
            }
            if !std::mem::replace(&mut seen[target as usize], true) {
                queue.push_back((target, steps + 1, origin));
            }
        }
    }
}
