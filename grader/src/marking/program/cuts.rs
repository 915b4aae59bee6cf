//! Where to cut off an answer whose integers grow for ever.

use std::ops::RangeInclusive;

use weft::Program;
use weft::internals::cut_off;

use super::numbers::Numbers;

/// A number this many times as large as all smaller ones may stand for infinity.
const LEAP: i64 = 100;

/// The magnitudes that are followed, in rising order.
pub struct Cut(Vec<RangeInclusive<i64>>);

impl Cut {
    /// `None` if the answer has nothing that could grow.
    pub fn apply(&self, program: &Program) -> Option<Program> {
        cut_off(program, &self.0)
    }

    /// How far all numbers are followed.
    pub fn limit(&self) -> i64 {
        *self.0[0].end()
    }
}

/// Pairs of a lower and a higher cut-off to try, the most generous first. The first two lie beyond every number that
/// the answer mentions, so that it cannot keep a fault behind one. The last gives up counting to infinity.
pub fn cuts(mentioned: &Numbers, room: i64, max_states: usize) -> Vec<[Cut; 2]> {
    let numbers = mentioned.magnitudes();
    let largest = numbers.last().copied().unwrap_or(1);
    let scaled = |number: i64, room: i64| number.saturating_mul(room + 1);
    let pair = |zones: &dyn Fn(i64) -> Vec<RangeInclusive<i64>>| [room, 2 * room].map(|room| Cut(zones(room)));
    let leap = numbers.windows(2).find(|two| two[1] / LEAP >= two[0] && two[1] / 2 > scaled(two[0], 2 * room));
    let mut cuts = Vec::new();
    if leap.is_none() || largest < max_states as i64 {
        cuts.push(pair(&|room| vec![0..=scaled(largest, room)]));
        cuts.extend((largest > 1).then(|| pair(&|room| vec![0..=largest.saturating_add(room)])));
    }
    if let Some(&[small, huge]) = leap
        && numbers.iter().all(|number| *number < huge || mentioned.may_mean_infinity(*number))
    {
        cuts.push(pair(&|room| vec![0..=scaled(small, room), huge - scaled(small, room)..=scaled(largest, room)]));
    }
    cuts
}
