//! Which variables a program's statements refer to, for the rules of an exercise.

use crate::Program;
use crate::source::Span;
use crate::typed::{Expr, ExprKind, NodeKind, Origin, Storage};

/// A reference to a variable, a semaphore or the like in a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    /// The variable's name.
    pub name: String,
    /// The reference.
    pub at: Span,
    /// The name in its declaration.
    pub declared: Span,
    /// Whether the statement may change it.
    pub write: bool,
    /// Whether it is a ghost.
    pub ghost: bool,
    /// Whether all processes have the same one.
    pub shared: bool,
    /// The `< >` that it lies in, by a number that no other has.
    pub bracket: Option<usize>,
}

/// Every reference in the program's statements and initial values, with procedures and functions expanded.
pub fn uses(program: &Program) -> Vec<Use> {
    let model = program.model();
    let bodies =
        model.families.iter().flat_map(|family| [&family.initialisation, &family.body]).chain([&model.initialisation]);
    let (mut uses, mut brackets, mut inside) = (Vec::new(), 0, false);
    let operands = bodies.flat_map(|body| &body.nodes).flat_map(|node| {
        // The initialisation is atomic too, but opens no bracket.
        let opens = matches!(node.kind, NodeKind::Bracket) && !inside;
        brackets += usize::from(opens);
        inside = opens || inside && node.atomic;
        let bracket = inside.then_some(brackets);
        node.operands().into_iter().map(move |(operand, written)| (operand, written, bracket))
    });
    for (operand, written, bracket) in operands {
        references(operand, written, &mut |id, at, write| {
            let variable = &model.variables[id];
            let found = Use {
                name: variable.name.clone(),
                at,
                declared: variable.span,
                write,
                ghost: variable.ghost,
                shared: variable.storage == Storage::Shared,
                bracket,
            };
            uses.extend((variable.origin != Origin::Hidden).then_some(found));
        });
    }
    uses
}

fn references(expr: &Expr, written: bool, note: &mut impl FnMut(usize, Span, bool)) {
    match &expr.kind {
        ExprKind::Var(id) => note(*id, expr.span, written),
        ExprKind::Index { base, index } => {
            references(base, written, note);
            references(index, false, note);
        }
        kind => {
            let written = written && matches!(kind, ExprKind::Field { .. } | ExprKind::Parts(_));
            expr.children().into_iter().for_each(|child| references(child, written, note));
        }
    }
}
