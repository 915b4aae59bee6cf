//! A student cannot know the names that a frame keeps to itself, so where an answer takes one, the frame gives way.

use weft::internals::ast::{ExprKind, Item, PropertyKind, StmtKind};
use weft::internals::{Span, parse};

use super::Frame;
use crate::outline::{Outline, declared_names};

impl Frame {
    /// The same frame, with `_` added to each of its variables, semaphores, ops, functions and processes that has one
    /// of these names.
    pub fn avoiding(&self, names: &[&str], answer: &str) -> Frame {
        let mut places: Vec<(Span, String)> = Vec::new();
        for item in &self.items {
            let is_called = match item {
                Item::Op(_) | Item::Function { .. } => true,
                Item::Sync { .. } | Item::Process { .. } => false,
                Item::Stmt(statement) if matches!(statement.kind, StmtKind::Var(_)) => false,
                _ => continue,
            };
            for name in declared_names(std::slice::from_ref(item)) {
                if names.contains(&name.text.as_str()) {
                    let fresh = self.unused(&name.text, answer);
                    let spans = self.mentions(&name.text, is_called).into_iter().chain([name.span]);
                    let spans = spans.chain(self.closing_name(item));
                    places.extend(spans.map(|span| (span, fresh.clone())));
                }
            }
        }
        self.with_replaced(places).unwrap_or_else(|| self.clone())
    }

    /// The name in `end Phil`.
    fn closing_name(&self, item: &Item) -> Option<Span> {
        let Item::Process { name, body, .. } = item else { return None };
        let last = body.last()?.span;
        let text = &self.sources[usize::from(last.source)].text;
        let rest = text[last.end as usize..].trim_start().strip_prefix("end")?.trim_start_matches(' ');
        let end = (text.len() - rest.strip_prefix(&name.text)?.len()) as u32;
        Some(Span { start: end - name.text.len() as u32, end, ..last })
    }

    fn unused(&self, name: &str, answer: &str) -> String {
        let mut fresh = format!("{name}_");
        while answer.contains(&fresh) || self.sources.iter().any(|source| source.text.contains(&fresh)) {
            fresh.push('_');
        }
        fresh
    }

    /// Where the name stands for the global, and not for a local, a field or a built-in function.
    fn mentions(&self, name: &str, is_called: bool) -> Vec<Span> {
        let mut spans = Vec::new();
        for item in &self.items {
            let outline = Outline::of(item);
            let means_another = |span: Span| {
                outline.is_local(name, span)
                    || outline.expressions.iter().any(|outer| match &outer.kind {
                        ExprKind::Dot { member, .. } => member.span == span,
                        ExprKind::Call { callee, .. } => callee.span == span && !is_called,
                        _ => false,
                    })
            };
            let named = outline.expressions.iter().filter(|e| matches!(&e.kind, ExprKind::Name(text) if text == name));
            spans.extend(named.map(|expression| expression.span).filter(|span| !means_another(*span)));
            if let Item::Property(property) = item
                && let PropertyKind::Racefree(watched) = &property.kind
            {
                spans.extend(watched.iter().filter(|watched| watched.text == name).map(|watched| watched.span));
            }
        }
        spans
    }

    fn with_replaced(&self, mut places: Vec<(Span, String)>) -> Option<Frame> {
        let mut sources = self.sources.clone();
        places.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        for (span, fresh) in places {
            let source = &mut sources[usize::from(span.source)];
            // Parentheses widen the span of a name.
            let word = source.slice(span).trim_matches(|c: char| c.is_whitespace() || matches!(c, '(' | ')'));
            let start = span.start as usize + source.slice(span).find(word)?;
            source.text.replace_range(start..start + word.len(), &fresh);
        }
        let items = (0..).zip(&sources).map(|(position, source)| parse(&source.text, position).ok());
        Some(Frame { items: items.collect::<Option<Vec<_>>>()?.concat(), sources })
    }
}
