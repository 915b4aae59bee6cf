//! Labels, jumps and loops.

use super::Lowering;
use crate::machine::{Op, Operand};
use crate::operator::Operator;
use crate::syntax::ast::Comparison;

#[derive(Clone, Copy, Debug)]
pub struct Label(pub usize);

impl Lowering<'_> {
    pub fn label(&mut self) -> Label {
        self.labels.push((0, false));
        Label(self.labels.len() - 1)
    }

    pub fn bind(&mut self, label: Label) {
        let here = self.code.ops.len();
        self.labels[label.0].0 = here;
        self.reachable |= self.labels[label.0].1;
        self.untouched = false;
    }

    /// Binds a label that code still to come may jump to.
    pub fn bind_entry(&mut self, label: Label) {
        self.reachable = true;
        self.bind(label);
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Op::Jump { target: label.0 });
    }

    pub fn jump_if(&mut self, left: Operand, test: Comparison, right: Operand, label: Label) {
        match (left, right) {
            (Operand::Const(a), Operand::Const(b)) if test.holds(a, b) => self.jump(label),
            (Operand::Const(_), Operand::Const(_)) => {}
            _ => self.emit(Op::JumpIf { test, left, right, target: label.0 }),
        }
    }

    /// Emits code that runs only if the comparison holds.
    pub fn when(&mut self, left: Operand, test: Comparison, right: Operand, then: impl FnOnce(&mut Self)) {
        let skip = self.label();
        self.jump_if(left, test.negated(), right, skip);
        then(self);
        self.bind(skip);
    }

    /// Runs `body` with a word that counts from 0 to just below `count`.
    pub fn repeat(&mut self, count: Operand, body: &mut dyn FnMut(&mut Self, Operand)) {
        if let Operand::Const(count) = count
            && self.unroll((0..count).map(Operand::Const), count as usize, body)
        {
            return;
        }
        let index = self.variable(Operand::Const(0));
        let (top, end) = (self.here(), self.label());
        self.jump_if(Operand::Slot(index), Comparison::AtLeast, count, end);
        self.scoped(|this| body(this, Operand::Slot(index)));
        self.update(index, Operator::Add, Operand::Const(1));
        self.jump(top);
        self.bind(end);
    }

    /// Emits `body` once for each word, unless that would make too many copies.
    pub fn unroll(
        &mut self,
        words: impl Iterator<Item = Operand>,
        count: usize,
        body: &mut dyn FnMut(&mut Self, Operand),
    ) -> bool {
        let copies = self.copies;
        if count > 64 || copies * count > 1024 {
            return false;
        }
        self.copies = copies * count;
        for word in words {
            if self.reachable && !self.overgrown() {
                self.scoped(|this| body(this, word));
            }
        }
        self.copies = copies;
        true
    }
}
