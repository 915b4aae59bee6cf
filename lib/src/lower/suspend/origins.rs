//! Part of the way from one location to the next, a process is still at the first: its origin.

use crate::limits::MAX_CODE;
use crate::typed::{Body, NodeKind};

/// For each node, the locations from which control reaches it without passing another. `None` if there are too many.
pub fn origins(body: &Body) -> Option<Vec<Vec<usize>>> {
    let location =
        |position: usize| if let NodeKind::Location(id) = body.nodes[position].kind { Some(id) } else { None };
    let (count, positions, mut visits) = (body.nodes.len(), body.target_positions(), MAX_CODE);
    let mut origins: Vec<Vec<usize>> = vec![Vec::new(); count];
    for (start, origin) in (0..count).filter_map(|position| Some((position, location(position)?))) {
        let mut pending = vec![start];
        while let Some(position) = pending.pop() {
            if origins[position].last() != Some(&origin) {
                visits = visits.checked_sub(1)?;
                origins[position].push(origin);
                let node = &body.nodes[position];
                let next = node.targets().into_iter().map(|target| positions[target.0]);
                let next = next.chain(node.falls_through().then_some(position + 1));
                pending.extend(next.filter(|next| *next < count && location(*next).is_none()));
            }
        }
    }
    Some(origins)
}
