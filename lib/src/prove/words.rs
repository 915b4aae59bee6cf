//! Integers as circuits, in two's complement and only as wide as their bounds need.

use std::rc::Rc;

use super::circuit::{Assignment, Bit, Circuit, FALSE, TRUE};
use crate::operator::Operator;
use crate::syntax::ast::Comparison;

/// The bounds hold wherever the word has a meaning: on the paths that computed it, in a type-correct state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    /// Lowest first; the last is the sign.
    pub bits: Rc<[Bit]>,
    pub low: i128,
    pub high: i128,
}

impl Word {
    pub fn constant(value: i64) -> Word {
        Word::exactly(value.into())
    }

    fn exactly(value: i128) -> Word {
        Word {
            bits: (0..width(value, value)).map(|k| TRUE.when(value >> k & 1 == 1)).collect(),
            low: value,
            high: value,
        }
    }

    pub fn truth(bit: Bit) -> Word {
        Word::new(&[bit, FALSE], (bit == TRUE).into(), (bit != FALSE).into())
    }

    /// A set, from the condition for each member.
    pub fn set(members: &[Bit]) -> Word {
        Word::new(&[members, &[FALSE]].concat(), 0, (1 << members.len()) - 1)
    }

    fn new(bits: &[Bit], low: i128, high: i128) -> Word {
        if low >= high {
            return Word::exactly(low);
        }
        let sign = width(low, high) - 1;
        let bit = |k: usize| if k == sign && low >= 0 { FALSE } else { bits[k.min(bits.len() - 1)] };
        Word { bits: (0..=sign).map(bit).collect(), low, high }
    }

    pub fn bit(&self, k: usize) -> Bit {
        self.bits[k.min(self.bits.len() - 1)]
    }

    /// The same word where it is known to lie in a range.
    pub fn within(&self, low: i64, high: i64) -> Word {
        Word::new(&self.bits, self.low.max(low.into()), self.high.min(high.into()))
    }

    pub fn value(&self, assignment: &Assignment) -> i64 {
        (0..64).fold(0, |value, k| value | i64::from(assignment.get(self.bit(k))) << k)
    }
}

fn width(low: i128, high: i128) -> usize {
    let needed = |value: i128| 129 - (if value < 0 { !value } else { value }).leading_zeros() as usize;
    needed(low).max(needed(high))
}

impl Circuit {
    /// A word that may be anything in a range, and the condition that it is in that range.
    pub fn unknown(&mut self, low: i64, high: i64) -> (Word, Bit) {
        let (least, greatest) = (i128::from(low), i128::from(high));
        let sign = width(least, greatest) - 1;
        let bits: Vec<Bit> = (0..=sign).map(|k| if k == sign && low >= 0 { FALSE } else { self.input() }).collect();
        let raw =
            Word { bits: bits.as_slice().into(), low: if low < 0 { -(1 << sign) } else { 0 }, high: (1 << sign) - 1 };
        (Word::new(&bits, least, greatest), self.between(&raw, low, high))
    }

    pub fn between(&mut self, word: &Word, low: i64, high: i64) -> Bit {
        let (below, above) = (self.less(word, &Word::constant(low)), self.less(&Word::constant(high), word));
        self.and(!below, !above)
    }

    pub fn is(&mut self, word: &Word, value: i64) -> Bit {
        self.equal(word, &Word::constant(value))
    }

    pub fn equal(&mut self, a: &Word, b: &Word) -> Bit {
        if a.high < b.low || b.high < a.low {
            return FALSE;
        }
        let same: Vec<Bit> = (0..a.bits.len().max(b.bits.len())).map(|k| !self.xor(a.bit(k), b.bit(k))).collect();
        self.all(same)
    }

    pub fn less(&mut self, a: &Word, b: &Word) -> Bit {
        if a.high < b.low || a.low >= b.high {
            return TRUE.when(a.high < b.low);
        }
        let sign = a.bits.len().max(b.bits.len()) - 1;
        (0..=sign).fold(FALSE, |less, k| {
            let differ = self.xor(a.bit(k), b.bit(k));
            self.choose(differ, if k == sign { a.bit(k) } else { b.bit(k) }, less)
        })
    }

    pub fn compare(&mut self, test: Comparison, a: &Word, b: &Word) -> Bit {
        match test {
            Comparison::Equal => self.equal(a, b),
            Comparison::Less => self.less(a, b),
            Comparison::Greater => self.less(b, a),
            _ => !self.compare(test.negated(), a, b),
        }
    }

    /// -1, 0 or 1, as in a dictionary.
    pub fn order(&mut self, left: &[Word], right: &[Word]) -> Word {
        left.iter().zip(right).rev().fold(Word::constant(0), |rest, (a, b)| {
            let (less, equal) = (self.less(a, b), self.equal(a, b));
            let decided = self.select(less, &Word::constant(-1), &Word::constant(1));
            self.select(equal, &rest, &decided)
        })
    }

    pub fn select(&mut self, condition: Bit, then: &Word, otherwise: &Word) -> Word {
        match condition {
            TRUE => then.clone(),
            _ if condition == FALSE || then == otherwise => otherwise.clone(),
            _ => self.bitwise(
                then,
                otherwise,
                (then.low.min(otherwise.low), then.high.max(otherwise.high)),
                |this, a, b| this.choose(condition, a, b),
            ),
        }
    }

    fn bitwise(
        &mut self,
        a: &Word,
        b: &Word,
        (low, high): (i128, i128),
        mut gate: impl FnMut(&mut Circuit, Bit, Bit) -> Bit,
    ) -> Word {
        let bits: Vec<Bit> = (0..width(low, high)).map(|k| gate(self, a.bit(k), b.bit(k))).collect();
        Word::new(&bits, low, high)
    }

    fn sum(&mut self, a: &Word, b: &Word, subtract: bool) -> Word {
        let bounds = if subtract { (a.low - b.high, a.high - b.low) } else { (a.low + b.low, a.high + b.high) };
        self.sum_within(a, b, subtract, bounds)
    }

    fn sum_within(&mut self, a: &Word, b: &Word, subtract: bool, bounds: (i128, i128)) -> Word {
        let mut carry = TRUE.when(subtract);
        self.bitwise(a, b, bounds, |this, a, b| {
            let differ = this.xor(a, b.when(!subtract));
            let digit = this.xor(differ, carry);
            carry = this.choose(differ, carry, a);
            digit
        })
    }

    fn product(&mut self, a: &Word, b: &Word) -> Word {
        let corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
        let (low, high) = (corners.into_iter().min().unwrap_or(0), corners.into_iter().max().unwrap_or(0));
        // Partial sums wrap around, which does no harm at the width of the result.
        let size = width(low, high);
        let wrapping = (i128::MIN >> (128 - size), i128::MAX >> (128 - size));
        let total = (0..size).filter(|shift| b.bit(*shift) != FALSE).fold(Word::constant(0), |total, shift| {
            let bits =
                (0..size).map(|k| if k < shift { FALSE } else { self.and(a.bit(k - shift), b.bit(shift)) }).collect();
            self.sum_within(&total, &Word { bits, low: wrapping.0, high: wrapping.1 }, false, wrapping)
        });
        Word::new(&total.bits, low, high)
    }

    fn negated_if(&mut self, condition: Bit, word: &Word) -> Word {
        if condition == FALSE {
            return word.clone();
        }
        let negated = self.sum(&Word::constant(0), word, true);
        self.select(condition, &negated, word)
    }

    /// The quotient rounded down and the remainder that is never negative, by long division of the magnitudes.
    fn division(&mut self, a: &Word, b: &Word) -> (Word, Word) {
        let zero = Word::constant(0);
        let (a_negative, b_negative) = (self.less(a, &zero), self.less(b, &zero));
        let [top, divisor] = [(a, a_negative), (b, b_negative)].map(|(word, negative)| {
            let magnitude = self.negated_if(negative, word);
            Word::new(&magnitude.bits, magnitude.low.max(0), magnitude.high)
        });
        let (mut rest, mut digits) = (zero.clone(), vec![FALSE; top.bits.len()]);
        for k in (0..top.bits.len() - 1).rev() {
            let doubled = Word::new(&[&[top.bit(k)], &*rest.bits].concat(), 0, 2 * rest.high + 1);
            digits[k] = !self.less(&doubled, &divisor);
            let reduced = self.sum(&doubled, &divisor, true);
            rest = Word::new(&self.select(digits[k], &reduced, &doubled).bits, 0, (divisor.high - 1).max(0));
        }
        let (inexact, opposite) = (!self.is(&rest, 0), self.xor(a_negative, b_negative));
        let round = Word::truth(self.and(inexact, opposite));
        let quotient = self.sum(&Word::new(&digits, 0, top.high), &round, false);
        let (wraps, complement) = (self.and(inexact, a_negative), self.sum(&divisor, &rest, true));
        let remainder = self.select(wraps, &complement, &rest);
        (self.negated_if(opposite, &quotient), Word::new(&remainder.bits, 0, (divisor.high - 1).max(0)))
    }

    /// What [`Operator::apply`] gives, and the condition that it gives anything.
    pub fn apply(&mut self, operator: Operator, a: &Word, b: &Word) -> (Word, Bit) {
        if a.low == a.high && b.low == b.high {
            return operator
                .apply(a.low as i64, b.low as i64)
                .map_or((Word::constant(0), FALSE), |value| (Word::constant(value), TRUE));
        }
        let size = a.bits.len().max(b.bits.len()) - 1;
        let hull = (if a.low.min(b.low) < 0 { -(1 << size) } else { 0 }, (1 << size) - 1);
        let mut defined = TRUE;
        let word = match operator {
            Operator::Add | Operator::Subtract => self.sum(a, b, operator == Operator::Subtract),
            Operator::Multiply => self.product(a, b),
            Operator::Divide | Operator::Modulo => {
                defined = !self.is(b, 0);
                let (quotient, remainder) = self.division(a, b);
                if operator == Operator::Divide { quotient } else { remainder }
            }
            Operator::Min | Operator::Max => {
                let (least, less) = (operator == Operator::Min, self.less(a, b));
                let pick = if least { i128::min } else { i128::max };
                Word::new(&self.select(less.when(least), a, b).bits, pick(a.low, b.low), pick(a.high, b.high))
            }
            Operator::Xor => self.bitwise(a, b, hull, Circuit::xor),
            Operator::Or => self.bitwise(a, b, hull, Circuit::or),
            Operator::And => self.bitwise(a, b, hull, Circuit::and),
            Operator::AndNot => self.bitwise(a, b, hull, |this, a, b| this.and(a, !b)),
            Operator::Test(test) => Word::truth(self.compare(test, a, b)),
            Operator::Bit => {
                let last = a.high.clamp(0, 61) as i64;
                let bits: Vec<Bit> = (0..=last).map(|member| self.is(a, member)).chain([FALSE]).collect();
                Word::new(&bits, 0, 1 << last)
            }
            Operator::CountBits => {
                a.bits.iter().fold(Word::constant(0), |count, bit| self.sum(&count, &Word::truth(*bit), false))
            }
            // The code takes the lowest bit only of a set that has one.
            Operator::LowestBit => {
                let last = a.bits.len().saturating_sub(2);
                (0..last).rev().fold(Word::constant(last as i64), |later, k| {
                    self.select(a.bit(k), &Word::constant(k as i64), &later)
                })
            }
        };
        let fits = self.between(&word, i64::MIN, i64::MAX);
        (word.within(i64::MIN, i64::MAX), self.and(defined, fits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operator_agrees_with_the_machine() {
        use Operator::*;
        let arithmetic = [
            Add,
            Subtract,
            Multiply,
            Divide,
            Modulo,
            Min,
            Max,
            Xor,
            And,
            Or,
            AndNot,
            Bit,
            Test(Comparison::AtMost),
            Test(Comparison::Unequal),
        ];
        let ranges = [(-9, 6), (0, 5), (3, 3), (-4, -1), (1, 8), (i64::MAX - 2, i64::MAX), (i64::MIN, i64::MIN + 2)];
        for (left, right) in ranges.iter().flat_map(|left| ranges.iter().map(move |right| (*left, *right))) {
            let mut circuit = Circuit::new();
            let ((a, _), (b, _)) = (circuit.unknown(left.0, left.1), circuit.unknown(right.0, right.1));
            let operators = arithmetic.into_iter().chain([CountBits, LowestBit].into_iter().filter(|_| left.0 > 0));
            let results: Vec<_> = operators.map(|operator| (operator, circuit.apply(operator, &a, &b))).collect();
            for (x, y) in (left.0..=left.1).flat_map(|x| (right.0..=right.1).map(move |y| (x, y))) {
                let set = |word: &Word, value: i64, gate| {
                    word.bits.iter().enumerate().any(|(k, bit)| bit.gate() == gate && value >> k & 1 == 1)
                };
                let values = circuit.simulate(|gate| set(&a, x, gate) || set(&b, y, gate));
                for (operator, (word, defined)) in &results {
                    let found = values.get(*defined).then(|| word.value(&values));
                    assert_eq!(found, operator.apply(x, y), "{x} {operator:?} {y} in {left:?} and {right:?}");
                    assert!(found.is_none_or(|value| (word.low..=word.high).contains(&value.into())));
                }
            }
        }
    }
}
