//! A syntax tree laid flat, for rules that ask whether something occurs anywhere in it.

mod names;

use weft::internals::Span;
use weft::internals::ast::{
    Arm, Binding, Bounds, Declarator, Expr, ExprKind, Item, Message, Name, Param, Procedure, Progress, PropertyKind,
    Stmt, StmtKind, TypeExpr, TypeKind,
};

pub use names::{declared_names, enum_values, free_names, place_of};

/// All that lies inside one top-level item, outermost first.
#[derive(Default)]
pub struct Outline<'a> {
    pub statements: Vec<&'a Stmt>,
    pub expressions: Vec<&'a Expr>,
    pub types: Vec<&'a TypeExpr>,
    pub blocks: Vec<&'a [Stmt]>,
    pub dimensions: Vec<&'a Bounds>,
    /// Parameters, local variables and bound variables, each with the bytes in which it can be meant.
    locals: Vec<(&'a Name, std::ops::Range<u32>)>,
}

impl<'a> Outline<'a> {
    pub fn of(item: &'a Item) -> Outline<'a> {
        let mut outline = Outline::default();
        outline.item(item);
        outline
    }

    /// Whether the name at this place is a parameter, a local variable or a bound one.
    pub fn is_local(&self, text: &str, at: Span) -> bool {
        self.locals.iter().any(|(name, reach)| name.text == text && reach.contains(&at.start))
    }

    fn item(&mut self, item: &'a Item) {
        match item {
            Item::Const { value, .. } | Item::Bound(value) => self.expression(value),
            Item::Type { ty, .. } => self.ty(ty),
            Item::Sync { items, .. } => self.declarators(items),
            Item::Op(op) => {
                self.dimensions(&op.dimensions);
                self.parameters(&op.fields);
            }
            Item::Function { params, body, .. } => {
                self.parameters(params);
                self.expression(body);
            }
            Item::Procedure(procedure) => self.procedure(procedure),
            Item::Process { family, body, .. } => {
                if let Some(family) = family {
                    self.declare(&family.index);
                    self.expressions([&family.first, &family.last]);
                }
                self.block(body);
            }
            Item::Co { arms, .. } => arms.iter().for_each(|arm| self.block(arm)),
            Item::Object { variables, operations, .. } => {
                variables.iter().for_each(|declaration| self.declarators(&declaration.items));
                operations.iter().for_each(|operation| self.procedure(operation));
            }
            Item::Option { .. } => {}
            Item::Property(property) => self.property(&property.kind, property.span),
            Item::Stmt(statement) => {
                self.statement(statement);
                if matches!(statement.kind, StmtKind::Var(_)) {
                    self.locals.retain(|(_, reach)| reach.end != u32::MAX);
                }
            }
        }
    }

    fn property(&mut self, kind: &'a PropertyKind, span: Span) {
        match kind {
            PropertyKind::Invariant(claim)
            | PropertyKind::Final(claim)
            | PropertyKind::Reachable(claim)
            | PropertyKind::Step(claim)
            | PropertyKind::Transition(claim) => self.expression(claim),
            PropertyKind::Possible(progress) => self.progress(progress, span),
            PropertyKind::Leadsto { progress, within, fair } => {
                self.progress(progress, span);
                self.expressions(within.iter().chain(fair.iter().flatten().map(|fair| &fair.who)));
            }
            PropertyKind::Racefree(_) | PropertyKind::Simplyshared | PropertyKind::Linearizable(_) => {}
        }
    }

    fn progress(&mut self, progress: &'a Progress, span: Span) {
        self.bindings(&progress.binders, span);
        self.expressions([&progress.from, &progress.to]);
    }

    fn procedure(&mut self, procedure: &'a Procedure) {
        self.parameters(&procedure.params);
        self.block(&procedure.body);
    }

    fn parameters(&mut self, parameters: &'a [Param]) {
        for parameter in parameters {
            self.declare(&parameter.name);
            parameter.ty.iter().for_each(|ty| self.ty(ty));
        }
    }

    fn declarators(&mut self, declarators: &'a [Declarator]) {
        for Declarator { name, dimensions, ty, value } in declarators {
            self.dimensions(dimensions);
            ty.iter().for_each(|ty| self.ty(ty));
            self.expressions(value);
            self.declare_after(name, value.as_ref().map_or(name.span, |value| value.span), u32::MAX);
        }
    }

    fn dimensions(&mut self, dimensions: &'a [Bounds]) {
        self.dimensions.extend(dimensions);
        self.expressions(dimensions.iter().flat_map(|bounds| [&bounds.low, &bounds.high]));
    }

    fn bindings(&mut self, bindings: &'a [Binding], within: Span) {
        for Binding { name, domain } in bindings {
            self.expressions(domain);
            self.declare_after(name, domain.as_ref().map_or(name.span, |domain| domain.span), within.end);
        }
    }

    fn declare(&mut self, name: &'a Name) {
        self.declare_after(name, name.span, u32::MAX);
    }

    fn declare_after(&mut self, name: &'a Name, after: Span, until: u32) {
        self.locals.push((name, after.end..until));
    }

    fn block(&mut self, block: &'a [Stmt]) {
        self.blocks.push(block);
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn arms(&mut self, arms: &'a [Arm]) {
        for arm in arms {
            self.expression(&arm.guard);
            self.block(&arm.body);
        }
    }

    fn message(&mut self, message: &'a Message) {
        self.expression(&message.op);
        self.expressions(&message.args);
    }

    fn statement(&mut self, statement: &'a Stmt) {
        self.statements.push(statement);
        match &statement.kind {
            StmtKind::Label(_) | StmtKind::Skip | StmtKind::Goto(_) => {}
            StmtKind::Var(declaration) => self.declarators(&declaration.items),
            StmtKind::Assign { target, value } => self.expressions([target, value]),
            StmtKind::Increment { target: inner, .. } | StmtKind::Assert(inner) | StmtKind::Await(inner) => {
                self.expression(inner);
            }
            StmtKind::Choose { name, from } => {
                self.expression(from);
                self.declare_after(name, from.span, u32::MAX);
            }
            StmtKind::Atomic(body) => self.block(body),
            StmtKind::If { arms, otherwise } => {
                self.arms(arms);
                otherwise.iter().for_each(|body| self.block(body));
            }
            StmtKind::Do { arms } => self.arms(arms),
            StmtKind::For { index, first, last, filter, body, .. } => {
                self.declare_after(index, last.span, statement.span.end);
                self.expressions([first, last].into_iter().chain(filter));
                self.block(body);
            }
            StmtKind::Call { args, .. } | StmtKind::Invoke { args, .. } => self.expressions(args),
            StmtKind::Synchronized { monitor, body } => {
                self.expression(monitor);
                self.block(body);
            }
            StmtKind::Send { message, .. } | StmtKind::Receive(message) => self.message(message),
            StmtKind::In { arms, otherwise } => {
                for arm in arms {
                    self.message(&arm.message);
                    self.block(&arm.body);
                }
                otherwise.iter().for_each(|body| self.block(body));
            }
            StmtKind::Respond(value) | StmtKind::Return(value) => self.expressions(value),
        }
    }

    fn ty(&mut self, ty: &'a TypeExpr) {
        self.types.push(ty);
        match &ty.kind {
            TypeKind::Named(_) | TypeKind::Enum(_) => {}
            TypeKind::Range(low, high) => self.expressions([&**low, &**high]),
            TypeKind::Set(element) | TypeKind::List(element) => self.ty(element),
            TypeKind::Tuple(parts) => parts.iter().for_each(|part| self.ty(part)),
            TypeKind::Record(fields) => fields.iter().for_each(|(_, field)| self.ty(field)),
        }
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &'a Expr) {
        self.expressions.push(expression);
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Name(_) | ExprKind::Any => {}
            ExprKind::Tuple(parts) | ExprKind::Set(parts) | ExprKind::List(parts) => self.expressions(parts),
            ExprKind::Repeat { count: left, value: right }
            | ExprKind::Index { base: left, index: right }
            | ExprKind::Dot { base: left, member: right }
            | ExprKind::Binary { left, right, .. } => self.expressions([&**left, &**right]),
            ExprKind::Call { callee, args } => self.expressions([&**callee].into_iter().chain(args)),
            ExprKind::Prime(inner) | ExprKind::Not(inner) | ExprKind::Negate(inner) => self.expression(inner),
            ExprKind::Compare { first, rest } => {
                self.expressions([&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.expressions([&**condition, &**then, &**otherwise]);
            }
            ExprKind::Binder { bindings, body, .. } => {
                self.bindings(bindings, expression.span);
                self.expression(body);
            }
        }
    }
}

/// Whether one span lies inside another.
pub fn is_inside(inner: Span, outer: Span) -> bool {
    inner.source == outer.source && outer.start <= inner.start && inner.end <= outer.end
}
