//! The sequential objects against which `linearizable` judges.

use super::scope::{Entity, FrameKind};
use super::size::few;
use super::{Context, Resolver, Result};
use crate::error::Diagnostic;
use crate::syntax::ast::{self, Item, Name};
use crate::typed::{Body, Object, Operation, Origin, Storage, Type};

/// An operation of an object. A parameter without a type takes that of the arguments given to it.
pub struct Signature<'a> {
    pub object: usize,
    pub position: usize,
    pub syntax: &'a ast::Procedure,
    pub params: Vec<Option<Type>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn signatures(&mut self, items: &'a [Item]) -> Result<()> {
        for (object, (name, _, operations)) in objects(items).enumerate() {
            self.declare_global(name, Entity::Object(object))?;
            for (position, syntax) in operations.iter().enumerate() {
                few("operations", self.operations.len() + 1, syntax.name.span)?;
                if self.operations.iter().any(|other| other.syntax.name.text == syntax.name.text) {
                    return Err(Diagnostic::new(
                        syntax.name.span,
                        format!("there are two operations `{}`", syntax.name.text),
                    ));
                }
                let params = syntax.params.iter().map(|param| param.ty.as_ref().map(|ty| self.ty(ty)).transpose());
                let params = params.collect::<Result<_>>()?;
                self.operations.push(Signature { object, position, syntax, params });
            }
        }
        Ok(())
    }

    pub(super) fn objects(&mut self, items: &'a [Item]) -> Result<()> {
        for (object, (_, variables, _)) in objects(items).enumerate() {
            self.context = Context::Object(object);
            self.in_frame(FrameKind::Body, |this| {
                this.start_body(true);
                for declaration in variables {
                    let values = this.stored_declaration(declaration, &Storage::Object(object))?;
                    this.assign_initial(values);
                }
                let initialisation = std::mem::take(&mut this.flow.body);
                let signatures = this.operations.iter().filter(|signature| signature.object == object);
                let signatures: Vec<_> =
                    signatures.map(|signature| (signature.syntax, signature.params.clone())).collect();
                let operations = signatures
                    .into_iter()
                    .map(|(syntax, types)| this.operation(syntax, types))
                    .collect::<Result<_>>()?;
                this.model.objects.push(Object { initialisation, operations });
                Ok(())
            })?;
        }
        Ok(())
    }

    fn operation(&mut self, syntax: &'a ast::Procedure, types: Vec<Option<Type>>) -> Result<Operation> {
        let object_names = self.frames.last().map(|frame| frame.names.clone()).unwrap_or_default();
        let mut params = Vec::new();
        // An operation that is never invoked has no types for its parameters, and no part in any history.
        let Some(types) = types.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(Operation { name: syntax.name.text.clone(), params, body: Body::default() });
        };
        let body = self.atomic_body(|this| {
            let frame = this.body_frame();
            this.frames[frame].names = object_names;
            for (param, ty) in syntax.params.iter().zip(types) {
                let id = this.body_variable(&param.name, ty, false, Origin::Nested);
                this.declare_here(&param.name, Entity::Variable(id))?;
                params.push(id);
            }
            this.block(&syntax.body)
        })?;
        Ok(Operation { name: syntax.name.text.clone(), params, body })
    }
}

fn objects(items: &[Item]) -> impl Iterator<Item = (&Name, &Vec<ast::VarDecl>, &Vec<ast::Procedure>)> {
    items.iter().filter_map(|item| match item {
        Item::Object { name, variables, operations } => Some((name, variables, operations)),
        _ => None,
    })
}
