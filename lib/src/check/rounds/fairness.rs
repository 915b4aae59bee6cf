//! Who must act for a round to be complete.

use crate::typed::set_of;

/// Who must act in a round: one process of each group.
pub struct Fairness {
    groups: Vec<u64>,
    /// For each process, the set of groups that it is in.
    pub(super) by_process: [u64; 64],
    pub(super) all: u64,
    /// Whether group `k` is process `k` alone, as it is without `fair`.
    plain: bool,
}

impl Fairness {
    pub fn new(groups: &[u64]) -> Fairness {
        let by_process =
            std::array::from_fn(|process| set_of((0..groups.len()).filter(|group| groups[*group] >> process & 1 == 1)));
        let plain = groups.iter().enumerate().all(|(position, group)| *group == 1 << position);
        Fairness { groups: groups.to_vec(), by_process, all: set_of(0..groups.len()), plain }
    }

    /// The groups that act when these processes do.
    #[inline]
    pub fn groups_of(&self, processes: u64) -> u64 {
        if self.plain {
            processes & self.all
        } else {
            set_of((0..self.groups.len()).filter(|group| self.groups[*group] & processes != 0))
        }
    }

    pub fn is_round(&self, processes: u64) -> bool {
        self.groups_of(processes) == self.all
    }
}
