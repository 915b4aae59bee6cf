//! The stack of recursive functions.

use super::Runner;
use crate::limits::{MAX_BRANCH_WORDS, MAX_RECURSION};
use crate::machine::{Exceeded, Slot};

impl Runner {
    pub(super) fn call(&mut self, keep: Slot, len: usize, return_to: usize) -> Result<(), Exceeded> {
        self.depth += 1;
        if self.depth > MAX_RECURSION || self.calls.len() > MAX_BRANCH_WORDS {
            return Err(Exceeded::Recursion);
        }
        self.calls.extend_from_slice(&self.memory[keep..keep + len]);
        self.calls.extend([keep as i64, len as i64, return_to as i64]);
        self.spend(1 + len / 16)
    }

    pub(super) fn come_back(&mut self) -> usize {
        let top = self.calls.len() - 3;
        let [keep, len, return_to] = [0, 1, 2].map(|k| self.calls[top + k] as usize);
        self.memory[keep..keep + len].copy_from_slice(&self.calls[top - len..top]);
        self.calls.truncate(top - len);
        self.depth -= 1;
        return_to
    }
}
