//! Binders: loops over the members of a collection.

use super::emit::{Held, Label, Lowering};
use crate::machine::{Address, Fault, Operand, Relative};
use crate::operator::Operator;
use crate::syntax::ast::{Binder, Comparison};
use crate::typed::{Expr, ExprKind, Local, Type, members};

type Body<'b, 'm> = &'b mut dyn FnMut(&mut Lowering<'m>, Held);

impl<'m> Lowering<'m> {
    /// Runs `body` on each member, in ascending order for a set.
    pub fn each(&mut self, collection: &Expr, body: Body<'_, 'm>) {
        let ExprKind::Interval(low, high) = &collection.kind else {
            let value = self.value(collection);
            return self.each_of(value, &collection.ty, body);
        };
        let (low, count) = self.interval_size(low, high, collection.span);
        self.repeat(count, &mut |this, position| {
            let member = this.binary(low, Operator::Add, position);
            body(this, Held::Word(member));
        });
    }

    pub fn each_of(&mut self, collection: Held, ty: &Type, body: Body<'_, 'm>) {
        match (collection, ty) {
            (_, Type::Set(element) | Type::List(element)) if **element == Type::Nothing => {}
            (Held::Word(set), _) => self.each_bit(set, &mut |this, member| body(this, Held::Word(member))),
            (Held::Block(first), Type::Array { len, element, .. }) => {
                self.repeat(Operand::Const(*len as i64), &mut |this, position| {
                    let address = this.stride(Address::at(first), position, this.width(element), *len);
                    let member = this.fetch(address, element);
                    body(this, member);
                })
            }
            (Held::Block(list), _) => {
                let element = ty.element().unwrap_or(&Type::Nothing);
                self.repeat(Operand::Slot(list), &mut |this, position| {
                    let member = this.item(list, position, element);
                    body(this, member);
                });
            }
        }
    }

    fn each_bit(&mut self, set: Operand, body: &mut dyn FnMut(&mut Self, Operand)) {
        if let Operand::Const(set) = set
            && self.unroll(
                members(set as u64).map(|member| Operand::Const(member as i64)),
                set.count_ones() as usize,
                body,
            )
        {
            return;
        }
        let rest = self.variable(set);
        let (top, end) = (self.here(), self.label());
        self.jump_if(Operand::Slot(rest), Comparison::Equal, Operand::Const(0), end);
        self.scoped(|this| {
            let member = this.unary(Operator::LowestBit, Operand::Slot(rest));
            let bit = this.unary(Operator::Bit, member);
            this.update(rest, Operator::AndNot, bit);
            body(this, member);
        });
        self.jump(top);
        self.bind(end);
    }

    /// `exists` is decided by a member for which the body is true, `forall` by one for which it is false.
    pub fn quantify(&mut self, decisive: bool, local: Local, domain: &Expr, body: &Expr, wanted: bool, label: Label) {
        let skip = self.label();
        let decided = if decisive == wanted { label } else { skip };
        self.each(domain, &mut |this, member| this.given(local, member, |this| this.branch(body, decisive, decided)));
        if decisive != wanted {
            self.jump(label);
        }
        self.bind(skip);
    }

    /// `count`, `sum`, `min` and `max`.
    pub fn accumulate(&mut self, binder: Binder, local: Local, domain: &Expr, body: &Expr, whole: &Expr) -> Operand {
        let (operator, start) = match binder {
            Binder::Min => (Operator::Min, i64::MAX),
            Binder::Max => (Operator::Max, i64::MIN),
            _ => (Operator::Add, 0),
        };
        let met = (operator != Operator::Add).then(|| self.variable(Operand::Const(0)));
        let total = self.variable(Operand::Const(start));
        // Until the first member is met, the total is no counter or stamp.
        if let (Some(met), Type::Counter | Type::Stamp) = (met, &whole.ty) {
            self.relatives.push(Relative { slot: total, stamp: whole.ty == Type::Stamp, guard: Some((met, 0)) });
        }
        self.each(domain, &mut |this, member| {
            let term = this.given(local, member, |this| this.word(body));
            let sum = this.binary_at(Operand::Slot(total), operator, term, Some(whole.span));
            this.set(total, sum);
            if let Some(met) = met {
                this.set(met, Operand::Const(1));
            }
        });
        if let Some(met) = met {
            self.check(Operand::Slot(met), (1, 1), Fault::Empty, whole.span);
        }
        Operand::Slot(total)
    }
}
