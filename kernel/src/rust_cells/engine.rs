//! evcxr, and what makes it safe to hand to a beginner.
//!
//! Three processes, all this same binary, stand between the session and a cell:
//!
//! - the `worker` holds evcxr, with an environment of its own, and compiles the cell;
//! - the `relay` is what evcxr takes for its subprocess, and keeps a cell's output from derailing it;
//! - the `runner` loads the compiled cells and holds their variables.
//!
//! Each ends when its standard input closes, so none outlives the kernel, however that dies.

mod client;
mod diagnostics;
mod evaluator;
mod markers;
mod outline;
mod protocol;
mod pruning;
mod relay;
mod runner;
mod saved_build;
mod toolchain;
mod variable_types;
mod worker;
mod workshop;

use std::process::{self, Command};
use std::{env, io};

pub use client::RustCells;
pub use toolchain::Toolchain;

const WORKER: &str = "--rust-worker";
const RELAY: &str = "--rust-relay";
const RUNNER: &str = "--rust-runner";

/// Must come first in `main`. Returns unless this process was started to serve Rust cells.
pub fn runtime_hook() {
    let served = match env::args_os().nth(1).as_ref().and_then(|role| role.to_str()) {
        Some(WORKER) => worker::serve(),
        Some(RELAY) => relay::serve(),
        Some(RUNNER) => runner::serve(),
        // evcxr also starts this binary as its wrapper of rustc.
        _ => return evcxr::runtime_hook(),
    };
    if let Err(error) = &served {
        eprintln!("{error}");
    }
    process::exit(served.is_err().into());
}

fn this_binary_as(role: &str) -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(role);
    Ok(command)
}
