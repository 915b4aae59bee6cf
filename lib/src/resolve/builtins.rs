//! The built-in functions, known by their position before `(`.

use super::binders::fold;
use super::operators::calculate;
use super::{Resolver, Result, arity};
use crate::error::Diagnostic;
use crate::operator::Operator;
use crate::source::Span;
use crate::syntax::ast::{self, Binder, SyncKind};
use crate::typed::{Expr, ExprKind, Part, Type};

pub const NAMES: [&str; 11] =
    ["size", "min", "max", "abs", "int", "head", "tail", "blocked", "ready", "queue", "pending"];

impl Resolver<'_> {
    /// `None` if no built-in function has this name.
    pub(super) fn builtin(&mut self, name: &str, args: &[ast::Expr], span: Span) -> Result<Option<Expr>> {
        if !NAMES.contains(&name) {
            return Ok(None);
        }
        if matches!(name, "min" | "max") && !args.is_empty() {
            return self.extreme(name == "min", args, span).map(Some);
        }
        arity(name, 1, args.len(), span)?;
        let arg = &args[0];
        Ok(Some(match name {
            "size" => self.size(arg, span)?,
            "abs" => {
                let value = self.integer(arg)?;
                self.with_locals(vec![value], |_, names| {
                    let negated = calculate(Operator::Subtract, Expr::int(0, span), names[0].clone(), Type::Int, span);
                    Ok(calculate(Operator::Max, names[0].clone(), negated, Type::Int, span))
                })?
            }
            "int" => match self.expr(arg)? {
                value @ Expr { ty: Type::Bool | Type::Enum(_), .. } => {
                    calculate(Operator::Add, value, Expr::int(0, span), Type::Int, span)
                }
                value => self.as_integer(value)?,
            },
            "head" => {
                let list = self.list(arg)?;
                self.element(list, &ast::Expr { kind: ast::ExprKind::Int(0), span }, span)?
            }
            "tail" => {
                let list = self.list(arg)?;
                let ty = list.ty.clone();
                Expr::new(ExprKind::Tail(list.into()), ty, span)
            }
            "blocked" => {
                self.only_in_property("`blocked`", span)?;
                Expr::new(ExprKind::Blocked(self.process_expr(arg, self.model.everyone())?.into()), Type::Bool, span)
            }
            _ => self.peek(name, arg, span)?,
        }))
    }

    fn list(&mut self, expr: &ast::Expr) -> Result<Expr> {
        let value = self.expr(expr)?;
        if matches!(value.ty, Type::List(_)) { Ok(value) } else { Err(self.mismatch(&value, "a list", None)) }
    }

    fn size(&mut self, arg: &ast::Expr, span: Span) -> Result<Expr> {
        if self.means_messages(arg) {
            return self.all_messages_count(span);
        }
        if self.in_property()
            && let Ok(object) = self.object_or_value(arg)
            && matches!(object.ty.innermost(), Type::Op(_))
        {
            return Ok(message_count(object, span));
        }
        Ok(Expr::new(ExprKind::Size(self.collection(arg)?.into()), Type::Int, span))
    }

    fn extreme(&mut self, least: bool, args: &[ast::Expr], span: Span) -> Result<Expr> {
        let binder = if least { Binder::Min } else { Binder::Max };
        let domain = match args {
            [only] => self.collection(only)?,
            _ => {
                let values =
                    self.exprs(args)?.into_iter().map(|value| self.ordered(value)).collect::<Result<Vec<_>>>()?;
                let ty = self.common_type(&values)?;
                if let [left, right] = values.as_slice() {
                    return Ok(calculate(
                        if least { Operator::Min } else { Operator::Max },
                        left.clone(),
                        right.clone(),
                        ty,
                        span,
                    ));
                }
                let array = Type::Array { low: 0, len: values.len(), element: ty.into() };
                Expr::new(ExprKind::Parts(values), array, span)
            }
        };
        let local = self.new_local();
        let ty = domain.ty.element().filter(|ty| **ty != Type::Nothing).cloned().unwrap_or(Type::Int);
        let member = self.ordered(Expr::new(ExprKind::Local(local), ty, domain.span))?;
        Ok(fold(binder, "x", local, domain, member, span))
    }

    /// `ready(v)`, `queue(s)` and `pending(op)`.
    fn peek(&mut self, name: &str, arg: &ast::Expr, span: Span) -> Result<Expr> {
        self.only_in_property(&format!("`{name}`"), span)?;
        let object = self.object_or_value(arg)?;
        let (part, ty) = match (name, &object.ty) {
            ("ready", Type::Sync(SyncKind::Cond | SyncKind::Monitor)) => (Part::Ready, Type::set(Type::Process)),
            ("queue", Type::Sync(SyncKind::QueuingSem)) => (Part::Waiters, Type::set(Type::Process)),
            ("queue", Type::Sync(SyncKind::FifoSem)) => (Part::Queue, Type::list(Type::Process)),
            ("queue", Type::Sync(SyncKind::Sem)) => {
                return Err(Diagnostic::new(arg.span, "a plain semaphore has no queue")
                    .hint("declare it as `queuing sem` or `fifo sem`"));
            }
            ("pending", Type::Op(op)) => (Part::Messages, Type::list(op.message())),
            ("ready", _) => return Err(self.mismatch(&object, "a condition variable", None)),
            ("queue", _) => return Err(self.mismatch(&object, "a queuing semaphore", None)),
            _ => return Err(self.mismatch(&object, "an op", None)),
        };
        Ok(Expr::new(ExprKind::Peek { object: object.into(), part }, ty, span))
    }
}

/// The number of messages in an op or an array of them.
pub(super) fn message_count(object: Expr, span: Span) -> Expr {
    Expr::new(ExprKind::Peek { object: object.into(), part: Part::MessageCount }, Type::Int, span)
}
