//! The numbers that an answer mentions, and what it does with them.

use weft::internals::ast::{BinaryOp, Expr, ExprKind, Item, StmtKind};
use weft::{Program, Value};

use crate::outline::Outline;

pub struct Numbers<'a> {
    constants: Vec<(String, Value)>,
    expressions: Vec<&'a Expr>,
    /// Each name that is given a value, with that value. `x++` has none.
    writes: Vec<(&'a str, Option<&'a Expr>)>,
    counted_down: Vec<&'a str>,
}

impl<'a> Numbers<'a> {
    pub fn new(answer: &'a [Item], program: &Program) -> Numbers<'a> {
        let (expressions, writes, counted_down) = Default::default();
        let mut numbers = Numbers { constants: program.constants(), expressions, writes, counted_down };
        for item in answer {
            if let Item::Const { name, value } = item {
                numbers.writes.push((&name.text, Some(value)));
            }
            let outline = Outline::of(item);
            numbers.expressions.extend(outline.expressions);
            outline.statements.iter().for_each(|statement| numbers.note(&statement.kind));
        }
        numbers
    }

    fn note(&mut self, statement: &'a StmtKind) {
        let (target, value, falls) = match statement {
            StmtKind::Var(declaration) => {
                let given = declaration.items.iter().filter(|item| item.value.is_some());
                return self.writes.extend(given.map(|item| (item.name.text.as_str(), item.value.as_ref())));
            }
            StmtKind::Assign { target, value } => {
                (target, Some(value), matches!(value.kind, ExprKind::Binary { op: BinaryOp::Subtract, .. }))
            }
            StmtKind::Increment { target, by } => (target, None, *by < 0),
            _ => return,
        };
        self.writes.extend(variable_of(target).map(|name| (name, value)));
        self.counted_down.extend(variable_of(target).filter(|_| falls));
    }

    /// Those of 1 and of the numbers that the answer mentions, in rising order.
    pub fn magnitudes(&self) -> Vec<i64> {
        let values = self.expressions.iter().filter_map(|expression| self.value_of(expression));
        let mut magnitudes: Vec<i64> = values.map(i64::saturating_abs).filter(|value| *value > 0).chain([1]).collect();
        magnitudes.sort_unstable();
        magnitudes.dedup();
        magnitudes
    }

    /// Whether a number is one value among others of some variable, as "no ticket" is, or is stored and never used.
    /// A modulus, a start to count down from and a limit that is only compared with are meant to be reached.
    pub fn may_mean_infinity(&self, number: i64) -> bool {
        let divides = |expression: &&Expr| {
            matches!(&expression.kind, ExprKind::Binary { op: BinaryOp::Modulo | BinaryOp::Divide, right, .. }
                if self.value_of(right) == Some(number))
        };
        let is_it = |value: &Option<&Expr>| value.is_some_and(|value| self.value_of(value) == Some(number));
        let varies = |name: &str| self.writes.iter().any(|(written, value)| *written == name && !is_it(value));
        let is_used = |name: &str| self.expressions.iter().any(|it| matches!(&it.kind, ExprKind::Name(n) if n == name));
        let stores = self.writes.iter().filter(|(_, value)| value.is_some_and(|value| self.holds(value, number)));
        let holders: Vec<&str> = stores.map(|(name, _)| *name).collect();
        !self.expressions.iter().any(divides)
            && holders.iter().all(|name| !self.counted_down.contains(name))
            && holders.iter().any(|name| varies(name) || !is_used(name))
    }

    /// Whether a value is the number, or may be a little more.
    fn holds(&self, value: &Expr, number: i64) -> bool {
        self.value_of(value) == Some(number)
            || match &value.kind {
                ExprKind::Binary { op: BinaryOp::Add, left, right }
                | ExprKind::Conditional { then: left, otherwise: right, .. } => {
                    self.holds(left, number) || self.holds(right, number)
                }
                ExprKind::Repeat { value, .. } => self.holds(value, number),
                ExprKind::Tuple(parts) => parts.iter().any(|part| self.holds(part, number)),
                _ => false,
            }
    }

    fn value_of(&self, expression: &Expr) -> Option<i64> {
        match &expression.kind {
            ExprKind::Int(number) => Some(*number),
            ExprKind::Name(name) => {
                let named = self.constants.iter().filter(|(known, _)| known == name);
                named.filter_map(|(_, value)| value.as_int()).max_by_key(|value| value.unsigned_abs())
            }
            ExprKind::Negate(inner) => self.value_of(inner)?.checked_neg(),
            ExprKind::Binary { op, left, right } => {
                let apply = match op {
                    BinaryOp::Add => i64::saturating_add,
                    BinaryOp::Subtract => i64::saturating_sub,
                    BinaryOp::Multiply => i64::saturating_mul,
                    _ => return None,
                };
                Some(apply(self.value_of(left)?, self.value_of(right)?))
            }
            _ => None,
        }
    }
}

fn variable_of(target: &Expr) -> Option<&str> {
    match &target.kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Index { base, .. } | ExprKind::Dot { base, .. } => variable_of(base),
        _ => None,
    }
}
