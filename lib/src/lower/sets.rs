//! Sets, as the bits of one word where their members are small, and else as sorted lists.

use super::convert::fits_as_it_is;
use super::emit::{Held, Lowering};
use super::places::held_at;
use crate::machine::{Fault, Operand, Slot};
use crate::operator::Operator;
use crate::source::Span;
use crate::syntax::ast::Comparison;
use crate::typed::{Expr, ExprKind, Type, set_of};

impl Lowering<'_> {
    /// Builds a set directly as a `ty`, so that `s + {i}` never leaves the form that `s` has.
    pub fn set_as(&mut self, expr: &Expr, ty: &Type) -> Held {
        if ty.is_bit_set() {
            return Held::Word(self.bits(expr, ty));
        }
        let set = self.cleared(ty);
        self.add_all(set, ty, expr);
        Held::Block(set)
    }

    fn bits(&mut self, expr: &Expr, ty: &Type) -> Operand {
        let element = element_of(ty);
        match &expr.kind {
            ExprKind::Union(parts) => parts.iter().fold(Operand::Const(0), |set, part| {
                let more = self.value_as(part, ty).word();
                self.binary(set, Operator::Or, more)
            }),
            ExprKind::Singleton(member) => {
                let member = self.value_as(member, element).word();
                self.unary(Operator::Bit, member)
            }
            ExprKind::Interval(low, high)
                if fits_as_it_is(&expr.ty, ty)
                    && let Some((low, high)) = low.constant().zip(high.constant()) =>
            {
                Operand::Const(set_of(low as usize..=high as usize) as i64)
            }
            _ => {
                let set = self.cleared(ty);
                self.add_all(set, ty, expr);
                Operand::Slot(set)
            }
        }
    }

    fn add_all(&mut self, set: Slot, ty: &Type, expr: &Expr) {
        self.scoped(|this| match &expr.kind {
            ExprKind::Union(parts) => parts.iter().for_each(|part| this.add_all(set, ty, part)),
            ExprKind::Singleton(member) => {
                let member = this.value_as(member, element_of(ty));
                this.add(set, ty, member);
            }
            _ => this.each(expr, &mut |this, member| {
                let member = this.convert(member, element_of(&expr.ty), element_of(ty), expr.span);
                this.add(set, ty, member);
            }),
        });
    }

    fn add(&mut self, set: Slot, ty: &Type, member: Held) {
        if ty.is_bit_set() {
            let bit = self.unary(Operator::Bit, member.word());
            self.update(set, Operator::Or, bit);
        } else {
            self.insert(set, member, element_of(ty), true);
        }
    }

    pub fn converted_set(&mut self, value: Held, from: &Type, to: &Type, span: Span) -> Held {
        if let (Held::Word(bits), true, Type::Range(..), Type::Range(low, high)) =
            (value, to.is_bit_set(), element_of(from), element_of(to))
        {
            let outside =
                self.binary(bits, Operator::AndNot, Operand::Const(set_of(*low as usize..=*high as usize) as i64));
            self.when(outside, Comparison::Unequal, Operand::Const(0), |this| {
                let member = this.unary(Operator::LowestBit, outside);
                this.fail(Fault::Range { low: *low, high: *high }, member, span);
            });
            return value;
        }
        let set = self.cleared(to);
        self.each_of(value, from, &mut |this, member| {
            let member = this.convert(member, element_of(from), element_of(to), span);
            this.add(set, to, member);
        });
        held_at(set, to)
    }

    pub fn filter(&mut self, set: &Expr, by: &Expr, keep: bool) -> Held {
        let value = self.value(set);
        let element = element_of(&set.ty);
        if let Held::Word(bits) = value
            && !mixes_processes_and_numbers(element, element_of(&by.ty))
        {
            let other = self.small_members(by);
            return Held::Word(self.binary(bits, if keep { Operator::And } else { Operator::AndNot }, other));
        }
        let (other, result) = (self.value(by), self.cleared(&set.ty));
        self.each_of(value, &set.ty, &mut |this, member| {
            let found = this.contains(member, element, other, &by.ty);
            this.when(found, Comparison::Equal, Operand::Const(keep.into()), |this| {
                if set.ty.is_bit_set() {
                    this.add(result, &set.ty, member)
                } else {
                    this.append(result, member, element)
                }
            });
        });
        held_at(result, &set.ty)
    }

    /// Those members of a set that a word has bits for.
    fn small_members(&mut self, set: &Expr) -> Operand {
        match &set.kind {
            _ if set.ty.is_bit_set() => self.word(set),
            ExprKind::Singleton(member) => {
                let member = self.word(member);
                self.unary(Operator::Bit, member)
            }
            _ => {
                let bits = self.variable(Operand::Const(0));
                self.each(set, &mut |this, member| this.add(bits, &Type::set(Type::Nothing), member));
                Operand::Slot(bits)
            }
        }
    }

    /// 1 if a value is in a collection, which is not built if it is written out.
    pub fn member(&mut self, value: Held, ty: &Type, collection: &Expr) -> Operand {
        match &collection.kind {
            ExprKind::Interval(low, high) => {
                let (low, high) = (self.word(low), self.word(high));
                let word = self.generalise(value, ty, &ty.join(element_of(&collection.ty)).unwrap_or(Type::Int)).word();
                let (above, below) = (
                    self.binary(low, Operator::Test(Comparison::AtMost), word),
                    self.binary(word, Operator::Test(Comparison::AtMost), high),
                );
                self.binary(above, Operator::And, below)
            }
            ExprKind::Singleton(only) => {
                let other = self.value(only);
                self.equal(value, ty, other, &only.ty)
            }
            ExprKind::Union(parts) => parts.iter().fold(Operand::Const(0), |found, part| {
                let here = self.member(value, ty, part);
                self.binary(found, Operator::Or, here)
            }),
            _ => {
                let members = self.value(collection);
                self.contains(value, ty, members, &collection.ty)
            }
        }
    }

    fn equal(&mut self, left: Held, left_type: &Type, right: Held, right_type: &Type) -> Operand {
        let (left, right) = self.ordering(left, left_type, right, right_type);
        self.binary(left, Operator::Test(Comparison::Equal), right)
    }

    fn contains(&mut self, value: Held, ty: &Type, collection: Held, collection_type: &Type) -> Operand {
        let element = element_of(collection_type);
        if let Held::Word(bits) = collection
            && (*element != Type::Process || *ty == Type::Process)
            && ty.is_scalar()
        {
            let word =
                if mixes_processes_and_numbers(ty, element) { self.number_of(value.word()) } else { value.word() };
            let bit = self.unary(Operator::Bit, word);
            let common = self.binary(bits, Operator::And, bit);
            return self.binary(common, Operator::Test(Comparison::Unequal), Operand::Const(0));
        }
        let found = self.variable(Operand::Const(0));
        self.each_of(collection, collection_type, &mut |this, member| {
            let here = this.equal(value, ty, member, element);
            this.update(found, Operator::Or, here);
        });
        Operand::Slot(found)
    }
}

fn element_of(ty: &Type) -> &Type {
    ty.element().unwrap_or(&Type::Nothing)
}

fn mixes_processes_and_numbers(a: &Type, b: &Type) -> bool {
    (*a == Type::Process && b.is_integer()) || (a.is_integer() && *b == Type::Process)
}
