//! All type-correct states as one row of unknown words.

use super::circuit::{Bit, Circuit, FALSE, TRUE};
use super::words::Word;
use crate::machine::sync_word::{COND_READY, DEPTH, MONITOR_READY, QUEUE, VALUE, WAITERS};
use crate::machine::{Machine, Slot};
use crate::syntax::ast::{Comparison, SyncKind};
use crate::typed::{Marker, NodeKind, Origin, Storage, SyncOp, Type, VarId};
use crate::value::commas;

/// How far the types that have no bound of their own are followed.
#[derive(Clone, Copy)]
pub struct Extent {
    pub integers: i64,
    pub members: usize,
}

pub struct Domain {
    pub state: Vec<Word>,
    /// The condition that the state is type-correct.
    pub typed: Bit,
    /// The ranges that were assumed, in words.
    pub ranges: Vec<String>,
}

struct Builder<'b> {
    circuit: &'b mut Circuit,
    machine: &'b Machine,
    extent: Extent,
    state: Vec<Word>,
    facts: Vec<Bit>,
    variable: VarId,
    /// The variables with integers, counters and collections that were given a range.
    limited: [Vec<VarId>; 3],
}

pub fn domain(circuit: &mut Circuit, machine: &Machine, extent: Extent) -> Domain {
    let (model, layout) = (&machine.model, &machine.layout);
    let state = vec![Word::constant(0); layout.state];
    let mut builder =
        Builder { circuit, machine, extent, state, facts: Vec::new(), variable: 0, limited: Default::default() };
    (0..model.processes.len()).for_each(|process| builder.program_counter(process));
    for (id, variable) in model.variables.iter().enumerate() {
        builder.variable = id;
        for owner in variable.owners().map(Some).chain((variable.storage == Storage::Shared).then_some(None)) {
            builder.value(&variable.ty, layout.slot(model, id, owner), TRUE);
        }
        if let Type::Sync(kind) = variable.ty.innermost() {
            builder.waiters_are_waiting(*kind);
        }
    }
    let greatest = extent.integers.max(layout.state as i64);
    layout.spills.iter().for_each(|(first, spills)| {
        (*first..first + spills.words()).for_each(|slot| builder.scalar(slot, (0, greatest), TRUE))
    });
    let Extent { integers, members } = extent;
    let descriptions = [
        ("integers", format!("lie in {}..{integers}", -integers)),
        ("counters", format!("lie in 0..{integers}")),
        ("lists, sets and ops", format!("have at most {members} members")),
    ];
    // A hidden variable comes with a named one that has a range too: a `fa` index, a monitor or an op.
    builder.limited.iter_mut().for_each(|ids| ids.retain(|id| model.variables[*id].origin != Origin::Hidden));
    let ranges = builder.limited.iter().zip(descriptions).filter(|(variables, _)| !variables.is_empty()).map(
        |(variables, (what, range))| {
            let mut names: Vec<&str> = variables.iter().map(|id| model.variables[*id].name.as_str()).collect();
            names.sort_unstable();
            names.dedup();
            format!("the {what} of {} {range}", commas(names.iter().map(|name| format!("`{name}`"))))
        },
    );
    let ranges = ranges.collect();
    Domain { typed: builder.circuit.all(builder.facts), state: builder.state, ranges }
}

impl Builder<'_> {
    fn require(&mut self, premise: Bit, conclusion: Bit) {
        self.facts.push(self.circuit.or(!premise, conclusion));
    }

    /// A word in a range. In a member of a list that is not `used`, it is 0.
    fn scalar(&mut self, slot: Slot, (low, high): (i64, i64), used: Bit) {
        let (word, in_range) = self.circuit.unknown(low, high);
        self.facts.push(in_range);
        self.state[slot] = self.circuit.select(used, &word, &Word::constant(0));
    }

    fn program_counter(&mut self, process: usize) {
        let (body, stations) = (self.machine.model.body(process), &self.machine.processes[process].stations);
        self.scalar(process, (0, stations.len() as i64 - 1), TRUE);
        let can_end = body.reachable_nodes().last() == Some(&true);
        for (pc, station) in (0..).zip(stations) {
            if station.entry.is_none() && !(can_end && body.locations[station.location].marker == Some(Marker::Done)) {
                self.facts.push(!self.circuit.is(&self.state[process], pc));
            }
        }
    }

    fn value(&mut self, ty: &Type, first: Slot, used: Bit) {
        let (shape, integers) = (self.machine.layout.shape, self.extent.integers);
        match ty {
            Type::Array { len, element, .. } => {
                (0..*len).for_each(|k| self.value(element, first + k * shape.width(element), used))
            }
            Type::Record(fields) => {
                fields.iter().fold(first, |slot, field| {
                    self.value(&field.ty, slot, used);
                    slot + shape.width(&field.ty)
                });
            }
            Type::Set(element) if ty.is_bit_set() => {
                self.bit_set(first, element.bounds().unwrap_or((0, shape.processes as i64 - 1)), used)
            }
            Type::Set(element) => self.sequence(element, first, used, Some(Comparison::Less)),
            Type::List(element) => self.sequence(element, first, used, None),
            Type::Op(op) => {
                let callers = if self.machine.model.answered.is_some() && !op.dup { shape.processes as i64 } else { 0 };
                let envelope =
                    Type::tuple(op.fields.iter().map(|field| field.ty.clone()).chain([Type::Range(0, callers)]));
                self.sequence(
                    &envelope,
                    first,
                    used,
                    (!op.fifo).then_some(if op.dup { Comparison::Less } else { Comparison::AtMost }),
                );
            }
            Type::Sync(kind) => self.synchroniser(*kind, first),
            // Only the order of stamps matters, so one value for each of them covers all cases.
            Type::Stamp => {
                self.scalar(first, (0, self.machine.layout.relatives.iter().filter(|it| it.stamp).count() as i64), used)
            }
            Type::Counter => {
                self.limited[1].push(self.variable);
                self.scalar(first, (0, integers), used);
            }
            _ => {
                self.limited[0].extend(ty.bounds().is_none().then_some(self.variable));
                self.scalar(first, ty.bounds().unwrap_or((-integers, integers)), used);
            }
        }
    }

    fn bit_set(&mut self, slot: Slot, (least, greatest): (i64, i64), used: Bit) {
        self.scalar(slot, (0, (2 << greatest) - 1), used);
        self.facts.extend((0..least as usize).map(|member| !self.state[slot].bit(member)));
    }

    /// A length and members, each in this `order` with the next.
    fn sequence(&mut self, element: &Type, first: Slot, used: Bit, order: Option<Comparison>) {
        let width = self.machine.layout.shape.width(element);
        self.limited[2].push(self.variable);
        self.scalar(first, (0, self.extent.members as i64), used);
        for k in 0..self.extent.members {
            let (slot, filled) =
                (first + 1 + k * width, self.circuit.less(&Word::constant(k as i64), &self.state[first]));
            self.value(element, slot, filled);
            if let Some(order) = order.filter(|_| k > 0) {
                let sign = self.circuit.order(&self.state[slot - width..slot], &self.state[slot..slot + width]);
                let sorted = self.circuit.compare(order, &sign, &Word::constant(0));
                self.require(filled, sorted);
            }
        }
    }

    fn synchroniser(&mut self, kind: SyncKind, first: Slot) {
        let processes = self.machine.processes.len() as i64;
        let everyone = (0, processes - 1);
        match kind {
            SyncKind::Mutex | SyncKind::Monitor => self.scalar(first, (0, processes), TRUE),
            SyncKind::Cond => self.bit_set(first + COND_READY, everyone, TRUE),
            _ => self.value(&Type::Int, first + VALUE, TRUE),
        }
        if !matches!(kind, SyncKind::Sem | SyncKind::Mutex) {
            self.bit_set(first + WAITERS, everyone, TRUE);
        }
        let (zero, head) = (Word::constant(0), self.state[first].clone());
        let (negative, vacant) = (self.circuit.less(&head, &zero), self.circuit.is(&head, 0));
        self.facts.push(!negative);
        if matches!(kind, SyncKind::QueuingSem | SyncKind::FifoSem) {
            let queued = !self.circuit.is(&self.state[first + WAITERS], 0);
            self.require(queued, vacant);
        }
        if kind == SyncKind::FifoSem {
            self.queue(first);
        }
        if kind == SyncKind::Monitor {
            self.limited[0].push(self.variable);
            self.scalar(first + DEPTH, (1, self.extent.integers), !vacant);
            self.bit_set(first + MONITOR_READY, everyone, TRUE);
        }
    }

    /// The queue of a `fifo sem` holds each of its waiters once.
    fn queue(&mut self, first: Slot) {
        let (processes, waiters) = (self.machine.processes.len(), self.state[first + WAITERS].clone());
        let (length, _) = self.circuit.apply(crate::operator::Operator::CountBits, &waiters, &Word::constant(0));
        for k in 0..processes {
            let filled = self.circuit.less(&Word::constant(k as i64), &length);
            self.scalar(first + QUEUE + k, (1, processes as i64), filled);
        }
        for process in 0..processes {
            let places: Vec<Bit> =
                (0..processes).map(|k| self.circuit.is(&self.state[first + QUEUE + k], process as i64 + 1)).collect();
            let queued = self.circuit.any(places);
            self.require(waiters.bit(process), queued);
        }
    }

    /// No invariant can name a hidden location, so it is given that a process is among the waiters or the released
    /// of a variable only while it is inside a wait for that variable, and then once.
    fn waiters_are_waiting(&mut self, kind: SyncKind) {
        let sets: &[usize] = match kind {
            SyncKind::Sem | SyncKind::Mutex => return,
            SyncKind::QueuingSem | SyncKind::FifoSem => &[WAITERS],
            SyncKind::Cond => &[WAITERS, COND_READY],
            SyncKind::Monitor => &[WAITERS, MONITOR_READY],
        };
        let Machine { model, layout, .. } = self.machine;
        let elements = layout.slots(model, self.variable, None).step_by(layout.shape.width(&Type::Sync(kind)));
        for process in 0..model.processes.len() {
            let waits = model.body(process).nodes.iter().filter_map(|node| match &node.kind {
                NodeKind::Sync { op: SyncOp::Wait { hidden, .. } | SyncOp::P { hidden: Some(hidden) }, object }
                    if object.root() == Some(self.variable) =>
                {
                    Some(*hidden)
                }
                _ => None,
            });
            let waits: Vec<Bit> = waits.map(|hidden| self.circuit.is(&self.state[process], hidden as i64)).collect();
            let (inside, mut listed) = (self.circuit.any(waits), FALSE);
            for slot in elements.clone().flat_map(|first| sets.iter().map(move |set| first + set)) {
                let member = self.state[slot].bit(process);
                self.require(member, !listed);
                listed = self.circuit.or(listed, member);
            }
            self.require(listed, inside);
            // A process that a semaphore has released is in no set.
            self.require(if sets.len() > 1 { inside } else { FALSE }, listed);
        }
    }
}
