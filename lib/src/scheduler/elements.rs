//! The variables and array elements that people see, found by slot.

use crate::machine::{Element, Machine, Slot};

#[derive(Debug)]
pub struct Elements {
    pub all: Vec<Element>,
    /// For each slot, the position of its element.
    by_slot: Vec<Option<usize>>,
}

impl Elements {
    pub fn new(machine: &Machine) -> Elements {
        let (all, mut by_slot) = (machine.elements(), vec![None; machine.layout.state]);
        all.iter().enumerate().for_each(|(position, element)| by_slot[element.slots.clone()].fill(Some(position)));
        Elements { all, by_slot }
    }

    pub fn at(&self, slot: Slot) -> Option<&Element> {
        Some(&self.all[(*self.by_slot.get(slot)?)?])
    }

    /// Those whose words differ in two states, in order.
    pub fn differing(&self, before: &[i64], after: &[i64]) -> impl Iterator<Item = &Element> {
        let slots = before.iter().zip(after).zip(&self.by_slot).filter(|((old, new), _)| old != new);
        let mut positions: Vec<usize> = slots.filter_map(|(_, position)| *position).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(|position| &self.all[position])
    }
}
