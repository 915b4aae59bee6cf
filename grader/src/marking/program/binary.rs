//! Where only binary semaphores are allowed, no semaphore of the answer may ever exceed 1.

use weft::internals::Source;
use weft::internals::ast::{Declarator, Item, SyncKind};

use crate::mark::{Evidence, Outcome, Standing};
use crate::rules::{Primitive, Rule, Rules};

pub const PROPERTY: &str = "BinarySemaphores";

/// The invariant to append to the answer, if the rule applies to it.
pub fn invariant(rules: &Rules, text: &str, items: &[Item]) -> Option<String> {
    let source = Source::new("", text);
    let at_most_one = |semaphore: &Declarator| {
        let indices: String = (0..semaphore.dimensions.len()).map(|depth| format!("[index_{depth}]")).collect();
        let claim = format!("{}{indices} <= 1", semaphore.name.text);
        semaphore.dimensions.iter().enumerate().fold(claim, |claim, (depth, bounds)| {
            let (low, high) = (source.excerpt(bounds.low.span), source.excerpt(bounds.high.span));
            format!("(forall index_{depth} in ({low})..({high}) :: {claim})")
        })
    };
    let semaphores = items.iter().flat_map(|item| match item {
        Item::Sync { kind: SyncKind::Sem, items } => items.as_slice(),
        _ => &[],
    });
    let claims: Vec<String> = semaphores.map(at_most_one).collect();
    let applies = !rules.allows(Primitive::Semaphore) && !claims.is_empty();
    applies.then(|| format!("\ninvariant {PROPERTY}: {}\n", claims.join(" and ")))
}

/// Refuses the answer unless the invariant was found to hold.
pub fn kept<'a>(evidence: impl Iterator<Item = &'a Evidence>) -> Result<(), Box<Outcome>> {
    let evidence: Vec<_> = evidence.filter(|found| found.property == PROPERTY).cloned().collect();
    let standing = Standing::of(&evidence);
    if evidence.is_empty() || standing == Standing::Passed {
        return Ok(());
    }
    let broken = Outcome::broken(Rule::Primitives, "This exercise allows only semaphores that never exceed 1.");
    Err(Box::new(Outcome { standing, evidence, ..*broken }))
}
