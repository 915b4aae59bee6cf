//! Where steps end and start: at locations, inside waits, and between the references of the fine grain.

mod spills;

use std::ops::Range;

use super::emit::{Label, Lowering};
use super::places::Place;
use crate::error::Diagnostic;
use crate::machine::{Op, Operand, ProcessCode, Relative, Slot, Spills, Station, Wait};
use crate::syntax::ast::Comparison;
use crate::typed::{Body, Expr, ExprKind, Marker, NodeKind};

pub struct Stepping {
    process: usize,
    stations: Vec<Station>,
    entries: Vec<Option<Label>>,
    suspensions: Vec<Suspension>,
    /// For each node, the location where every way to it starts and `true`, or else the one before it in the text.
    origins: Vec<(usize, bool)>,
    position: usize,
    /// Whether the fine grain splits the present statement.
    splits: bool,
    /// A copy of the stamps that the present statement kept from the step before: they were part of the state.
    resumed_stamps: Range<Slot>,
}

struct Suspension {
    station: usize,
    /// The code jumps to `save` to end the step, and a later step comes back to `resume`.
    save: Label,
    resume: Label,
    /// The temporaries in use, and those of them that hold counters and stamps.
    top: Slot,
    relatives: Vec<Relative>,
}

impl Lowering<'_> {
    /// The steps of a process, and the spills that they need.
    pub fn process(mut self, process: usize) -> Result<(ProcessCode, Spills), Diagnostic> {
        let body = self.model.body(process);
        let station = |location| Station { location, labelled: true, within: None, entry: None };
        let stations: Vec<_> = (0..body.locations.len()).map(station).collect();
        let entries = vec![None; stations.len()];
        self.process = Some(process);
        let first = self.reserve(2 * self.layout.spills[process].1.stamps);
        self.stepping = Some(Stepping {
            process,
            stations,
            entries,
            suspensions: Vec::new(),
            origins: origins(body),
            position: 0,
            splits: false,
            resumed_stamps: first..self.top,
        });
        self.body(body);
        self.emit(Op::End);
        let spills = if self.overgrown() { Spills::default() } else { self.spill() };
        let Some(Stepping { mut stations, entries, .. }) = self.stepping.take() else { unreachable!("set above") };
        for (station, entry) in stations.iter_mut().zip(entries) {
            station.entry = entry.map(|label| self.labels[label.0].0);
        }
        Ok((ProcessCode { code: self.finish()?, stations }, spills))
    }

    pub fn enter_node(&mut self, body: &Body, position: usize) {
        if let Some(stepping) = &mut self.stepping {
            (stepping.position, stepping.splits) = (position, self.model.fine && !body.nodes[position].atomic);
        }
        let makes_a_stamp = |expr: &Expr| expr.find(&|part| matches!(part.kind, ExprKind::NextStamp(_))).is_some();
        if body.nodes[position].operands().iter().any(|(operand, _)| makes_a_stamp(operand)) {
            self.resumed_stamps().for_each(|stamp| self.set(stamp.slot + 1, Operand::Const(0)));
        }
    }

    pub fn resumed_stamps(&self) -> impl Iterator<Item = Relative> + use<> {
        let slots = self.stepping.as_ref().map_or(0..0, |stepping| stepping.resumed_stamps.clone());
        slots.step_by(2).map(|slot| Relative { slot, stamp: true, guard: Some((slot + 1, 0)) })
    }

    pub fn splits(&self) -> bool {
        self.stepping.as_ref().is_some_and(|stepping| stepping.splits)
    }

    /// Runs `work` as one reference to shared data, which the fine grain does not split.
    pub fn as_one_reference<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.end_step_if_touched();
        self.unsplit(work)
    }

    pub fn unsplit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let splits = self.stepping.as_mut().is_some_and(|stepping| std::mem::take(&mut stepping.splits));
        let result = work(self);
        self.stepping.iter_mut().for_each(|stepping| stepping.splits = splits);
        result
    }

    pub fn end_step_at(&mut self, station: usize) {
        if let Some(stepping) = &self.stepping {
            self.set(stepping.process, Operand::Const(station as i64));
            self.emit(Op::End);
        }
    }

    pub fn location(&mut self, location: usize) {
        self.end_step_at(location);
        if self.process.is_some_and(|process| self.model.body(process).locations[location].marker != Some(Marker::Done))
        {
            self.start_step_at(location);
        }
    }

    fn start_step_at(&mut self, station: usize) {
        let entry = self.label();
        self.bind_entry(entry);
        self.stepping.iter_mut().for_each(|stepping| stepping.entries[station] = Some(entry));
        if self.model.fine {
            self.set(self.layout.touched(), Operand::Const(0));
            self.untouched = true;
        }
    }

    pub fn touch(&mut self, place: &Place, write: bool) {
        if place.shared {
            self.end_step_if_touched();
            if self.model.fine {
                self.set(self.layout.touched(), Operand::Const(1));
                self.untouched = false;
            }
            self.emit(Op::Touch { at: place.address, len: self.width(&place.ty), write });
        }
    }

    /// At the fine grain, a step holds one reference to shared data.
    pub fn end_step_if_touched(&mut self) {
        if self.splits() && self.reachable && !self.untouched {
            let station = self.new_station();
            self.when(Operand::Slot(self.layout.touched()), Comparison::Unequal, Operand::Const(0), |this| {
                this.suspend(station);
            });
        }
    }

    fn new_station(&mut self) -> usize {
        let Some(stepping) = &mut self.stepping else { return 0 };
        let (location, certain) = stepping.origins[stepping.position];
        let labelled = certain && self.model.body(stepping.process).locations[location].marker.is_none();
        stepping.stations.push(Station { location, labelled, within: Some(self.span), entry: None });
        stepping.entries.push(None);
        stepping.stations.len() - 1
    }

    /// Ends the step at a station; the next starts here. A jump to the label ends a step there again.
    pub fn suspend(&mut self, station: usize) -> Label {
        let (save, resume) = (self.label(), self.label());
        if self.reachable {
            self.jump(save);
            self.bind_entry(resume);
            if let Some(stepping) = &mut self.stepping {
                stepping.suspensions.push(Suspension {
                    station,
                    save,
                    resume,
                    top: self.top,
                    relatives: self.relatives.clone(),
                });
            }
        }
        save
    }

    /// Code that waits for `subject`: `attempt` jumps to its label if the time has not come. At the fine grain, it then
    /// starts over, unless it has read all that it needs in one step.
    pub fn waiting<T>(&mut self, wait: Wait, subject: &Expr, attempt: impl FnOnce(&mut Self, Label) -> T) -> T {
        let splits = self.splits() && (wait == Wait::Condition || self.model.reads_shared(subject));
        let start = if splits { self.start_of_attempt(subject) } else { None };
        let (not_yet, go_on) = (self.label(), self.label());
        let result = attempt(self, not_yet);
        self.jump(go_on);
        self.bind(not_yet);
        let block = |this: &mut Self| this.block(wait, Operand::Const(0), subject.span);
        match start.zip(self.process) {
            Some(((station, restart), process)) => {
                self.when(Operand::Slot(process), Comparison::Equal, Operand::Const(station as i64), block);
                match restart {
                    Some(save) => self.jump(save),
                    None => self.end_step_at(station),
                }
            }
            None => block(self),
        }
        self.bind(go_on);
        result
    }

    /// The station from which a wait is tried, and the label that leads back there unless it is a location.
    fn start_of_attempt(&mut self, subject: &Expr) -> Option<(usize, Option<Label>)> {
        let stepping = self.stepping.as_ref().filter(|_| self.reachable)?;
        if let NodeKind::Location(location) = self.model.body(stepping.process).nodes[stepping.position - 1].kind {
            return Some((location, None));
        }
        let (station, test) = (self.new_station(), self.label());
        let touched =
            if self.model.reads_shared(subject) { Operand::Slot(self.layout.touched()) } else { Operand::Const(0) };
        self.jump_if(touched, Comparison::Equal, Operand::Const(0), test);
        self.reachable = true;
        let restart = self.suspend(station);
        self.bind(test);
        Some((station, Some(restart)))
    }
}

fn origins(body: &Body) -> Vec<(usize, bool)> {
    let location =
        |position: usize| if let NodeKind::Location(id) = body.nodes[position].kind { Some(id) } else { None };
    let (count, positions) = (body.nodes.len(), body.target_positions());
    // Two are enough to know that there are several.
    let mut starts: Vec<Vec<usize>> = vec![Vec::new(); count];
    let mut pending: Vec<(usize, usize)> = (0..count).filter_map(|at| Some((at, location(at)?))).collect();
    while let Some((position, start)) = pending.pop() {
        if starts[position].len() < 2 && !starts[position].contains(&start) {
            starts[position].push(start);
            let node = &body.nodes[position];
            let next = node.targets().into_iter().map(|target| positions[target.0]);
            let next = next.chain(node.falls_through().then_some(position + 1));
            pending.extend(next.filter(|next| *next < count && location(*next).is_none()).map(|next| (next, start)));
        }
    }
    let mut in_text = 0;
    let origins = starts.iter().enumerate().map(|(position, starts)| {
        in_text = location(position).unwrap_or(in_text);
        if let [only] = starts[..] { (only, true) } else { (in_text, false) }
    });
    origins.collect()
}
