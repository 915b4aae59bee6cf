//! Where control can go in a piece of code.

use std::collections::BTreeSet;

use crate::machine::{Code, Op, Operand, Slot};
use crate::operator::Operator;

pub fn successors(code: &Code, at: usize) -> impl Iterator<Item = usize> {
    let op = code.ops[at];
    op.falls_through().then_some(at + 1).into_iter().chain(op.target())
}

/// The instructions that may run from these on. Control does not go past one that `stops`.
pub fn reach(code: &Code, from: impl IntoIterator<Item = usize>, stops: impl Fn(&Op) -> bool) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(from));
    while let Some(at) = pending.pop() {
        if reached.insert(at) && !stops(&code.ops[at]) {
            pending.extend(successors(code, at));
        }
    }
    reached
}

/// References and happenings are not exported, so what they read does not count.
pub fn reads(op: &Op, slot: Slot) -> bool {
    !matches!(op, Op::Touch { .. } | Op::Emit { .. } | Op::Block { .. } | Op::Fail { .. })
        && op.reads().iter().any(|slots| slots.contains(&slot))
}

/// Whether the word that is in a slot before an instruction is never read after it. `End` reads the result.
pub fn dies_at(code: &Code, at: usize, slot: Slot, result: Option<Slot>) -> bool {
    let kills = |op: &Op| op.writes().is_some_and(|(to, len)| to.offset.is_none() && to.extent(len).contains(&slot));
    let needs = |op: &Op| reads(op, slot) || *op == Op::Return || (*op == Op::End && result == Some(slot));
    kills(&code.ops[at]) || !reach(code, successors(code, at), kills).iter().any(|at| needs(&code.ops[*at]))
}

pub fn may_divide_by_zero(op: &Op) -> bool {
    matches!(op, Op::Binary { operator: Operator::Divide | Operator::Modulo, right, .. }
        if matches!(right, Operand::Slot(_) | Operand::Const(0)))
}

pub fn may_fail(op: &Op) -> bool {
    matches!(op, Op::Check { .. } | Op::Fail { .. }) || may_divide_by_zero(op)
}

pub fn chooses(op: &Op) -> bool {
    matches!(op, Op::Choose { .. } | Op::Pick { .. })
}

/// Whether the branch may end here without a new state.
pub fn may_abandon(code: &Code, at: usize) -> bool {
    let op = &code.ops[at];
    may_fail(op) || chooses(op) || matches!(op, Op::Block { .. } | Op::Overflow | Op::Call { .. }) || loops(code, at)
}

/// Whether this is a jump back that control may come to again.
pub fn loops(code: &Code, at: usize) -> bool {
    let jump = code.ops[at].target().filter(|_| !matches!(code.ops[at], Op::Call { .. }));
    jump.is_some_and(|target| target <= at && reach(code, [target], |_| false).contains(&at))
}
