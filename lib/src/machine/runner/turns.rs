//! Notices a loop that has come back to the same memory, and so never ends.

use crate::machine::Slot;

/// A loop is watched for repeating itself once it has made this many turns.
const TURNS_BEFORE_WATCHING: usize = 256;

/// Brent's way to find a cycle: compare with a copy that is renewed at every power of two.
#[derive(Default)]
pub struct Turns {
    pub count: usize,
    renew_at: usize,
    target: usize,
    memory: Vec<i64>,
    /// The slot that differed last time, and so most likely does again.
    differing: Slot,
}

impl Turns {
    #[inline]
    pub fn repeats(&mut self, target: usize, memory: &[i64], in_call: bool) -> bool {
        self.count += 1;
        if self.count < TURNS_BEFORE_WATCHING || in_call {
            return false;
        }
        if self.count >= self.renew_at {
            (self.renew_at, self.target, self.memory) = (2 * self.count, target, memory.to_vec());
            return false;
        }
        let differs = |slot: &Slot| memory[*slot] != self.memory[*slot];
        if target != self.target || differs(&self.differing) {
            return false;
        }
        (0..memory.len()).rfind(differs).inspect(|slot| self.differing = *slot).is_none()
    }
}
