//! A property that one state and its steps decide.

use super::Halt;
use crate::lower;
use crate::machine::{Exceeded, Machine, Probe, Raised, Slot, Stepper, Touch};
use crate::report::Kind;
use crate::typed::{Expr, ExprKind, Property, Test, Type};

/// A property that is still looked at in every state.
pub struct Watch {
    /// The position among the chosen properties.
    pub position: usize,
    pub kind: Kind,
    pub probe: Option<Probe>,
    /// Whether it is a `step` that speaks of stamps.
    pub spans_stamps: bool,
    /// Whether it also adds 1 to one.
    pub makes_stamp: bool,
    /// For `racefree`, the slots of its variables.
    slots: Vec<std::ops::Range<Slot>>,
}

/// How a state violates a property, or is the witness of a `reachable`.
#[derive(Clone, Debug, Default)]
pub struct Breach {
    /// The offending step: the process, and the position of the branch.
    pub step: Option<(usize, usize)>,
    /// The error met in evaluating the property.
    pub fault: Option<Raised>,
    pub race: Option<[(usize, Touch); 2]>,
}

impl Watch {
    /// `None` for a property that takes more than one state and its steps to judge.
    pub fn new(machine: &Machine, position: usize, property: &Property) -> Result<Option<Watch>, Halt> {
        let (mut probe, mut slots) = (None, Vec::new());
        match (&property.test, property.kind) {
            (Test::Progress { .. } | Test::History { .. }, _) | (_, Kind::Transition | Kind::Simplyshared) => {
                return Ok(None);
            }
            (Test::Condition(condition), _) => probe = Some(lower::probe(machine, condition)?),
            (Test::Races(variables), _) => {
                slots.extend(variables.iter().map(|id| machine.layout.slots(&machine.model, *id, None)))
            }
            (Test::Fixed, _) => {}
        }
        let in_step = |test: fn(&Expr) -> bool| {
            property.kind == Kind::Step && matches!(&property.test, Test::Condition(it) if it.find(&test).is_some())
        };
        let spans_stamps = in_step(|part| part.ty.contains(&|ty| *ty == Type::Stamp));
        let makes_stamp = in_step(|part| matches!(part.kind, ExprKind::NextStamp(_)));
        Ok(Some(Watch { position, kind: property.kind, probe, spans_stamps, makes_stamp, slots }))
    }

    pub fn watches(&self, slot: Slot) -> bool {
        self.slots.iter().any(|slots| slots.contains(&slot))
    }

    /// A breach if the condition is `unwanted` or cannot be evaluated.
    pub fn test(
        &self,
        tester: &mut Stepper,
        state: &[i64],
        after: Option<&[i64]>,
        unwanted: bool,
    ) -> Result<Option<Breach>, Exceeded> {
        let Some(probe) = &self.probe else { return Ok(None) };
        Ok(match tester.test(probe, state, after)? {
            Ok(truth) => (truth == unwanted).then(Breach::default),
            Err(fault) => Some(Breach { fault: Some(fault), ..Breach::default() }),
        })
    }
}
