//! The names that a text declares, and those that it takes from elsewhere.

use weft::internals::Span;
use weft::internals::ast::{ExprKind, Item, Name, StmtKind, TypeKind};

use super::Outline;

/// The names that these items declare at top level.
pub fn declared_names(items: &[Item]) -> Vec<&Name> {
    let mut names = Vec::new();
    for item in items {
        match item {
            Item::Const { name, .. }
            | Item::Type { name, .. }
            | Item::Function { name, .. }
            | Item::Process { name, .. }
            | Item::Object { name, .. } => names.push(name),
            Item::Op(op) => names.push(&op.name),
            Item::Procedure(procedure) => names.push(&procedure.name),
            Item::Sync { items, .. } => names.extend(items.iter().map(|declarator| &declarator.name)),
            Item::Stmt(statement) => {
                if let StmtKind::Var(declaration) = &statement.kind {
                    names.extend(declaration.items.iter().map(|declarator| &declarator.name));
                }
            }
            Item::Co { .. } | Item::Bound(_) | Item::Option { .. } | Item::Property(_) => {}
        }
    }
    names
}

/// The names of the values of every `enum`, which are global wherever it stands.
pub fn enum_values(items: &[Item]) -> impl Iterator<Item = &Name> {
    items.iter().flat_map(|item| Outline::of(item).types).flat_map(|ty| match &ty.kind {
        TypeKind::Enum(values) => values.as_slice(),
        _ => &[],
    })
}

/// Where to point when complaining of an item.
pub fn place_of(item: &Item) -> Span {
    match item {
        Item::Co { span, .. } => *span,
        Item::Bound(condition) => condition.span,
        Item::Option { name, .. } => name.span,
        Item::Property(property) => property.name.span,
        Item::Stmt(statement) => statement.span,
        _ => declared_names(std::slice::from_ref(item)).first().map_or_else(Span::default, |name| name.span),
    }
}

/// Each mention of a name that these items do not declare: a built-in, or a name of another source.
pub fn free_names(items: &[Item]) -> Vec<(&str, Span)> {
    let declared = declared_names(items);
    let is_procedure = |text: &str| items.iter().any(|item| matches!(item, Item::Procedure(p) if p.name.text == text));
    let mut free = Vec::new();
    for outline in items.iter().map(Outline::of) {
        for statement in &outline.statements {
            if let StmtKind::Call { name, .. } = &statement.kind
                && !is_procedure(&name.text)
            {
                free.push((name.text.as_str(), name.span));
            }
        }
        for expression in &outline.expressions {
            if let ExprKind::Name(text) = &expression.kind
                && !declared.iter().any(|name| name.text == *text)
                && !outline.is_local(text, expression.span)
            {
                free.push((text.as_str(), expression.span));
            }
        }
    }
    free
}
