//! Any text as the cells of a session, with a NUL between them: each is completed, inspected and run.
#![no_main]
#![allow(dead_code, unused_imports, reason = "only a part of the kernel is included")]

use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

#[path = "../../kernel/src"]
mod kernel {
    pub mod packs;
    pub mod memory;
    pub mod model;
    pub mod output;
    pub mod play;
    pub mod proving;
    pub mod refusal;
    pub mod rust_cells;
    pub mod search;
    pub mod session;
}

use kernel::*;
use output::{Display, Interrupt, Output};

/// Raised again and again, as by an impatient user, so that no search takes long.
static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(|| {
    thread::spawn(|| {
        loop {
            thread::sleep(Duration::from_millis(50));
            INTERRUPT.raise();
        }
    });
    Interrupt::default()
});

struct Nowhere;

impl Output for Nowhere {
    fn stdout(&mut self, _: &str) {}
    fn stderr(&mut self, _: &str) {}
    fn display(&mut self, _: Display) {}
    fn progress(&mut self, _: Option<&str>) {}
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // `%load` and `%show` read files, and must stay in the working folder.
    if text.lines().any(|line| (line.contains("load") || line.contains("show")) && line.contains(['/', '\\'])) {
        return;
    }
    let mut session = session::Session::new(INTERRUPT.clone());
    for cell in text.split('\0') {
        let cursor = cell.floor_char_boundary(cell.len() / 2);
        session::is_complete(cell);
        session.inspect(cell, cursor);
        for cursor in [cursor, cell.len()] {
            assert!(cell.get(session.complete(cell, cursor).0).is_some());
        }
        INTERRUPT.clear();
        if let Err(error) = session.execute(cell, &mut Nowhere) {
            assert!(!error.message.is_empty());
        }
    }
});
