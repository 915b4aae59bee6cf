//! Lists, and the sorted lists behind large sets and bags: a length, then the members.

use super::convert::first_slot;
use super::emit::{Held, Label, Lowering};
use crate::machine::{Address, Fault, Op, Operand, Slot};
use crate::operator::Operator;
use crate::syntax::ast::Comparison;
use crate::typed::{Expr, ExprKind, Type};

impl Lowering<'_> {
    pub fn item_address(&mut self, list: Slot, position: Operand, element: &Type) -> Address {
        self.stride(Address::at(list + 1), position, self.width(element), self.layout.shape.capacity)
    }

    /// A copy of one member.
    pub fn item(&mut self, list: Slot, position: Operand, element: &Type) -> Held {
        let address = self.item_address(list, position, element);
        self.copy_of(address, element)
    }

    pub fn append(&mut self, list: Slot, value: Held, element: &Type) {
        let capacity = Operand::Const(self.layout.shape.capacity as i64);
        self.when(Operand::Slot(list), Comparison::AtLeast, capacity, |this| this.emit(Op::Overflow));
        let address = self.item_address(list, Operand::Slot(list), element);
        self.put(address, value, element);
        self.update(list, Operator::Add, Operand::Const(1));
    }

    /// Keeps the list sorted: each greater member moves up one place.
    pub fn insert(&mut self, list: Slot, value: Held, element: &Type, unique: bool) {
        let (carried, end) = (self.temporary(element), self.label());
        self.put(Address::at(carried), value, element);
        let carry = super::places::held_at(carried, element);
        self.repeat(Operand::Slot(list), &mut |this, position| {
            let address = this.item_address(list, position, element);
            let member = this.copy_of(address, element);
            let (left, right) = this.ordering(member, element, carry, element);
            if unique {
                this.jump_if(left, Comparison::Equal, right, end);
            }
            this.when(left, Comparison::Greater, right, |this| {
                this.put(address, carry, element);
                this.put(Address::at(carried), member, element);
            });
        });
        self.append(list, carry, element);
        self.bind(end);
    }

    pub fn remove(&mut self, list: Slot, position: Operand, element: &Type) {
        let len = self.width(element);
        self.update(list, Operator::Subtract, Operand::Const(1));
        self.repeat(Operand::Slot(list), &mut |this, index| {
            this.when(index, Comparison::AtLeast, position, |this| {
                let to = this.stride(Address::at(list + 1), index, len, this.layout.shape.capacity - 1);
                this.emit(Op::Copy { to, from: to.plus(len), len });
            });
        });
        let to = self.item_address(list, Operand::Slot(list), element);
        self.emit(Op::Clear { to, len });
    }

    pub fn concatenation(&mut self, parts: &[Expr], ty: &Type) -> Held {
        let (list, element) = (self.cleared(ty), ty.element().unwrap_or(ty));
        for part in parts {
            self.scoped(|this| {
                this.each(part, &mut |this, member| {
                    let member = this.convert(member, part.ty.element().unwrap_or(element), element, part.span);
                    this.append(list, member, element);
                });
            });
        }
        Held::Block(list)
    }

    pub fn list_element(&mut self, list: &Expr, index: &Expr, whole: &Expr) -> Held {
        let (list, position) = (first_slot(self.value(list)), self.word(index));
        self.check(Operand::Slot(list), (1, i64::MAX), Fault::Empty, whole.span);
        self.check(position, (0, i64::MAX), Fault::ListIndex, whole.span);
        self.when(position, Comparison::AtLeast, Operand::Slot(list), |this| {
            this.fail(Fault::ListIndex, position, whole.span)
        });
        self.item(list, position, &whole.ty)
    }

    pub fn tail(&mut self, list: &Expr, whole: &Expr) -> Held {
        let original = first_slot(self.value(list));
        self.check(Operand::Slot(original), (1, i64::MAX), Fault::Empty, whole.span);
        let copy = self.copy_of(Address::at(original), &list.ty);
        self.remove(first_slot(copy), Operand::Const(0), list.ty.element().unwrap_or(&Type::Nothing));
        copy
    }

    pub fn size(&mut self, collection: &Expr) -> Operand {
        if let ExprKind::Interval(low, high) = &collection.kind {
            return self.interval_size(low, high, collection.span).1;
        }
        let value = self.value(collection);
        self.size_of(value, &collection.ty)
    }

    pub fn size_of(&mut self, collection: Held, ty: &Type) -> Operand {
        match (collection, ty) {
            (_, Type::Array { len, .. }) => Operand::Const(*len as i64),
            (Held::Word(set), _) => self.unary(Operator::CountBits, set),
            (Held::Block(list), _) => Operand::Slot(list),
        }
    }

    /// The first member of an interval, and how many it has.
    pub fn interval_size(&mut self, low: &Expr, high: &Expr, span: crate::source::Span) -> (Operand, Operand) {
        let (low, high) = (self.word(low), self.word(high));
        let distance = self.binary_at(high, Operator::Subtract, low, Some(span));
        let count = self.binary_at(distance, Operator::Add, Operand::Const(1), Some(span));
        (low, self.binary(count, Operator::Max, Operand::Const(0)))
    }

    /// Any member, each in a branch of its own. With none, the branch waits.
    pub fn any_member(&mut self, collection: &Expr, empty: Label) -> Held {
        let wait_if_empty = |this: &mut Self, size| this.jump_if(size, Comparison::Equal, Operand::Const(0), empty);
        if let ExprKind::Interval(low, high) = &collection.kind {
            let (low, count) = self.interval_size(low, high, collection.span);
            wait_if_empty(self, count);
            let position = self.choose(count);
            return Held::Word(self.binary(low, Operator::Add, position));
        }
        let (value, element) = (self.value(collection), collection.ty.element().unwrap_or(&Type::Nothing));
        if let Held::Word(set) = value {
            wait_if_empty(self, set);
            return Held::Word(self.pick(set));
        }
        let size = self.size_of(value, &collection.ty);
        wait_if_empty(self, size);
        let position = self.choose(size);
        let Type::Array { len, .. } = collection.ty else { return self.item(first_slot(value), position, element) };
        let address = self.stride(Address::at(first_slot(value)), position, self.width(element), len);
        self.copy_of(address, element)
    }
}
