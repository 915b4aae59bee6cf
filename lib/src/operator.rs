//! What can be computed from two words, in the typed program and in the machine alike.

use crate::syntax::ast::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    /// Is never negative.
    Modulo,
    Xor,
    Min,
    Max,
    And,
    Or,
    AndNot,
    /// 1 if the comparison holds, else 0.
    Test(Comparison),
    /// The set of the left operand alone; empty if that is outside `0..=61`. The next two also ignore the right.
    Bit,
    CountBits,
    LowestBit,
}

impl Operator {
    /// `None` on overflow and on division by zero.
    #[inline]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Operator::Add => a.checked_add(b)?,
            Operator::Subtract => a.checked_sub(b)?,
            Operator::Multiply => a.checked_mul(b)?,
            Operator::Divide => a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0)),
            Operator::Modulo if b == -1 => 0,
            Operator::Modulo => a.checked_rem_euclid(b)?,
            Operator::Xor => a ^ b,
            Operator::Min => a.min(b),
            Operator::Max => a.max(b),
            Operator::And => a & b,
            Operator::Or => a | b,
            Operator::AndNot => a & !b,
            Operator::Test(comparison) => comparison.holds(a, b).into(),
            Operator::Bit if (0..=61).contains(&a) => 1 << a,
            Operator::Bit => 0,
            Operator::CountBits => a.count_ones().into(),
            Operator::LowestBit => a.trailing_zeros().into(),
        })
    }
}

impl Comparison {
    #[inline]
    pub(crate) fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Comparison::Equal => a == b,
            Comparison::Unequal => a != b,
            Comparison::Less => a < b,
            Comparison::AtMost => a <= b,
            Comparison::Greater => a > b,
            Comparison::AtLeast => a >= b,
        }
    }

    pub(crate) fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtLeast => Comparison::Less,
        }
    }
}
