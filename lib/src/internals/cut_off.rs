//! A `bound` on the numbers of a guest, for answers in which they grow for ever.

use std::ops::RangeInclusive;

use crate::Program;
use crate::operator::Operator;
use crate::syntax::ast::{Binder, Comparison, SyncKind};
use crate::typed::{Expr, ExprKind, Local, Part, Storage, Type, VarId, Variable};

/// The program with a `bound` on what a guest declared: the magnitude of each `int` and semaphore, and the distance of
/// each `counter` from all others, must lie in one of the `zones`. `None` if it declared no such thing.
pub fn cut_off(program: &Program, zones: &[RangeInclusive<i64>]) -> Option<Program> {
    let variables = || program.model().variables.iter().enumerate();
    let is_guests = |variable: &Variable| program.sources()[usize::from(variable.span.source)].guest;
    let near_all_counters = |counter: &Expr, depth: usize| {
        let near = |other: &Expr, _| {
            let distance = ExprKind::Arithmetic(Operator::Subtract, counter.clone().into(), other.clone().into());
            (other.ty == Type::Counter).then(|| in_zones(&Expr::new(distance, Type::Int, counter.span), zones))?
        };
        variables().flat_map(copies).filter_map(|other| for_all_parts(other, depth, &near)).reduce(Expr::and)
    };
    let is_small = |part: &Expr, depth: usize| match part.ty {
        Type::Int => in_zones(part, zones),
        Type::Counter => near_all_counters(part, depth),
        Type::Sync(SyncKind::Sem | SyncKind::QueuingSem | SyncKind::FifoSem) => {
            let value = ExprKind::Peek { object: part.clone().into(), part: Part::Value };
            in_zones(&Expr::new(value, Type::Int, part.span), zones)
        }
        _ => None,
    };
    let own = variables().filter(|(_, variable)| is_guests(variable)).flat_map(copies);
    let bounds: Vec<Expr> = own.filter_map(|copy| for_all_parts(copy, 0, &is_small)).collect();
    if bounds.is_empty() {
        return None;
    }
    let mut model = program.model().clone();
    model.bounds.extend(bounds);
    program.with_model(model).ok()
}

/// A shared variable, or each process's copy of a private one.
fn copies((id, variable): (VarId, &Variable)) -> impl Iterator<Item = Expr> {
    let private = variable.owners().map(move |owner| {
        let process = Expr::new(ExprKind::Const(owner as i64), Type::Process, variable.span);
        ExprKind::Private { process: process.into(), variables: vec![id] }
    });
    let shared = (variable.storage == Storage::Shared).then_some(ExprKind::Var(id));
    private.chain(shared).map(|kind| Expr::new(kind, variable.ty.clone(), variable.span))
}

fn in_zones(number: &Expr, zones: &[RangeInclusive<i64>]) -> Option<Expr> {
    let span = number.span;
    let between = |(low, high): (i64, i64)| {
        let above = Expr::compare(Comparison::AtLeast, number.clone(), Expr::int(low, span));
        above.and(Expr::compare(Comparison::AtMost, number.clone(), Expr::int(high, span)))
    };
    let both_signs = zones.iter().flat_map(|zone| [(*zone.start(), *zone.end()), (-zone.end(), -zone.start())]);
    both_signs.map(between).reduce(|one, other| Expr::new(ExprKind::Or(one.into(), other.into()), Type::Bool, span))
}

/// What `condition` demands of each field and element of a value, if anything. `depth` counts the enclosing binders.
fn for_all_parts(value: Expr, depth: usize, condition: &dyn Fn(&Expr, usize) -> Option<Expr>) -> Option<Expr> {
    let (ty, span) = (value.ty.clone(), value.span);
    let part = |kind, ty: &Type| Expr::new(kind, ty.clone(), span);
    match (&ty, ty.element()) {
        (Type::Record(fields), _) => {
            let field = |field| part(ExprKind::Field { base: value.clone().into(), field }, &fields[field].ty);
            (0..fields.len()).filter_map(|at| for_all_parts(field(at), depth, condition)).reduce(Expr::and)
        }
        // A semaphore is no value that a binder could name, so arrays are taken by index.
        (Type::Array { low, len, .. }, Some(element)) => {
            let (local, last) = (Local(depth), low + *len as i64 - 1);
            let index = part(ExprKind::Local(local), &Type::Range(*low, last));
            let indices = ExprKind::Interval(Expr::int(*low, span).into(), Expr::int(last, span).into());
            let indices = part(indices, &Type::set(index.ty.clone()));
            let element = part(ExprKind::Index { base: value.into(), index: index.into() }, element);
            Some(for_all(local, indices, for_all_parts(element, depth + 1, condition)?))
        }
        (_, Some(member)) => {
            let local = Local(depth);
            Some(for_all(local, value, for_all_parts(part(ExprKind::Local(local), member), depth + 1, condition)?))
        }
        (_, None) => condition(&value, depth),
    }
}

fn for_all(local: Local, domain: Expr, body: Expr) -> Expr {
    let span = domain.span;
    let (domain, body) = (domain.into(), body.into());
    Expr::new(ExprKind::Fold { binder: Binder::Forall, name: "x".into(), local, domain, body }, Type::Bool, span)
}
