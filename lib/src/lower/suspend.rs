//! Where steps end and start: at locations, inside waits, and between the references of the fine grain.

mod spills;

use super::emit::{Label, Lowering};
use super::places::Place;
use crate::error::Diagnostic;
use crate::machine::{Op, Operand, ProcessCode, Relative, Slot, Spills, Station, Wait};
use crate::syntax::ast::Comparison;
use crate::typed::{Body, Expr, Marker, NodeKind};

pub struct Stepping {
    process: usize,
    stations: Vec<Station>,
    entries: Vec<Option<Label>>,
    suspensions: Vec<Suspension>,
    /// For each node, the location before it in the text, and whether every way to the node starts there.
    origins: Vec<(usize, bool)>,
    position: usize,
    /// Whether the fine grain splits the present statement.
    splits: bool,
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
        self.stepping = Some(Stepping {
            process,
            stations,
            entries,
            suspensions: Vec::new(),
            origins: origins(body),
            position: 0,
            splits: false,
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

    /// An `await` whose condition turns out false starts over.
    pub fn fine_await(&mut self, condition: &Expr) {
        let Some(stepping) = &self.stepping else { return };
        let (process, position) = (stepping.process, stepping.position);
        let (test, go_on) = (self.label(), self.label());
        let (station, restart) = match self.model.body(process).nodes[position - 1].kind {
            NodeKind::Location(location) => (location, None),
            _ if !self.reachable => return,
            _ => {
                let station = self.new_station();
                let touched = if self.model.reads_shared(condition) {
                    Operand::Slot(self.layout.touched())
                } else {
                    Operand::Const(0)
                };
                self.jump_if(touched, Comparison::Equal, Operand::Const(0), test);
                self.reachable = true;
                (station, Some(self.suspend(station)))
            }
        };
        self.bind(test);
        self.branch(condition, true, go_on);
        self.when(Operand::Slot(process), Comparison::Equal, Operand::Const(station as i64), |this| {
            this.block(Wait::Condition, Operand::Const(0), condition.span);
        });
        match restart {
            Some(save) => self.jump(save),
            None => self.end_step_at(station),
        }
        self.bind(go_on);
    }
}

fn origins(body: &Body) -> Vec<(usize, bool)> {
    let mut latest = 0;
    let in_text = body.nodes.iter().map(|node| {
        if let NodeKind::Location(location) = node.kind {
            latest = location;
        }
        latest
    });
    let in_text: Vec<usize> = in_text.collect();
    let positions = body.target_positions();
    let mut joins = vec![false; body.nodes.len() + 1];
    for (node, origin) in body.nodes.iter().zip(&in_text) {
        for position in node.targets().into_iter().map(|target| positions[target.0]) {
            joins[position] |= in_text.get(position) != Some(origin);
        }
    }
    let mut certain = true;
    let origins = body.nodes.iter().zip(in_text).zip(joins).map(|((node, origin), join)| {
        certain = matches!(node.kind, NodeKind::Location(_)) || (certain && !join);
        (origin, certain)
    });
    origins.collect()
}
