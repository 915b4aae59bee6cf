//! Running one cell in evcxr.

use std::process::Child;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{env, fs, thread};

use evcxr::{CommandContext, Error, EvalContext, EvalContextOutputs, EvalOutputs};

use super::protocol::Event;
use super::workshop::{Layout, RUSTFLAGS};
use super::{RELAY, diagnostics, outline, runner, saved_build, this_binary_as, variable_types};
use crate::output::{CellError, Display};

const STATICS: &str = "Note: a `static` starts afresh in every cell. To keep a value, hold it in a variable.\n";
const POLL: Duration = Duration::from_millis(10);

pub struct Evaluator {
    context: CommandContext,
    /// Held while a line is on its way out, so that a cell's last output comes before its end.
    outputs: Arc<Mutex<EvalContextOutputs>>,
    prelude: String,
}

impl Evaluator {
    pub fn start(layout: &Layout) -> Result<Self, String> {
        let (context, outputs) = start_evcxr(layout).map_err(|error| error.to_string())?;
        let outputs = Arc::new(Mutex::new(outputs));
        let forwarded = outputs.clone();
        thread::spawn(move || {
            loop {
                thread::sleep(POLL);
                forward(&forwarded);
            }
        });
        let folder = |name| serde_json::Value::from(layout.sources().join(name).to_string_lossy());
        // evcxr allows `?` once it has seen one fail, and the value of that cell would lose its rich display.
        let prelude = format!(
            ":build_env RUSTFLAGS={RUSTFLAGS}\n\
             :dep weft = {{ default-features = false, path = {} }}\n\
             :dep weft_cell = {{ path = {} }}\n\
             use weft::prelude::*;\n\
             use weft_cell::{{current, program}};\n\
             #[unsafe(no_mangle)] extern \"C\" fn {}() {{ weft_cell::between_cells() }}\n\
             std::fmt::Result::Ok(())?;",
            folder("lib"),
            folder("cell"),
            runner::BETWEEN_CELLS,
        );
        let mut evaluator = Self { context, outputs, prelude };
        // The versions that this binary was built with, which are usually on the machine already.
        let mut load = |offline: u8| {
            fs::copy(layout.sources().join("Cargo.lock"), layout.package().join("Cargo.lock"))?;
            evaluator.context.execute(&format!(":offline {offline}\n{}", evaluator.prelude))?;
            evaluator.context.execute(":offline 0")
        };
        load(1).or_else(|_| load(0)).map_err(|error| diagnostics::explain(error, "").message)?;
        saved_build::save_if_newer(layout);
        Ok(evaluator)
    }

    /// Finding a variable's type runs `cargo check`, which has a build of its own. No first cell should wait for it.
    pub fn prepare_checks(&mut self, layout: &Layout) {
        if saved_build::lacks_checks(layout) && self.context.check("").is_ok() {
            saved_build::save_checked(layout);
        }
    }

    pub fn relay(&self) -> Arc<Mutex<Child>> {
        self.context.process_handle()
    }

    pub fn execute(&mut self, cell: &str) -> Result<(), CellError> {
        let (commands, code) = outline::split_commands(cell);
        let result = self.run_commands(commands).map_err(|error| diagnostics::explain(error, cell));
        let result = result.and_then(|()| self.run_code(&code));
        forward(&self.outputs);
        if result.is_ok() && outline::declares_static(&code) {
            Event::Stderr(STATICS.into()).emit();
        }
        result
    }

    fn run_commands(&mut self, commands: &str) -> Result<(), Error> {
        show(self.context.execute(commands)?);
        if commands.lines().any(|line| line.trim() == ":restart") {
            self.forget_variables();
        }
        // `:clear` takes the prelude with it.
        if self.context.defined_item_names().all(|name| name != runner::BETWEEN_CELLS) {
            self.context.execute(&self.prelude)?;
        }
        Ok(())
    }

    fn run_code(&mut self, code: &str) -> Result<(), CellError> {
        let Err(error) = self.context.execute(code).map(show_timing) else { return Ok(()) };
        match variable_types::may_help(&error).then(|| variable_types::spell_out(code, &mut self.context)).flatten() {
            Some(typed) => {
                self.context.execute(&typed).map(show_timing).map_err(|error| diagnostics::explain(error, &typed))
            }
            None => Err(diagnostics::explain(error, code)),
        }
    }

    pub fn forget_variables(&mut self) {
        if self.context.variables_and_types().next().is_none() {
            self.context.execute(":restart").ok();
        } else if self.relay().lock().is_ok_and(|mut relay| relay.kill().is_ok()) {
            // After `:restart`, evcxr goes on listing the variables, and the next cell crashes on looking for them.
            // It drops them only when it finds its process dead.
            self.context.execute("();").ok();
        }
    }

    pub fn complete(&mut self, code: &str, cursor: usize) -> Event {
        let Ok(found) = self.context.completions(code, cursor) else {
            return Event::Completions(cursor..cursor, Vec::new());
        };
        // rust-analyzer leaves it to an editor to narrow the list down.
        let typed = code.get(found.start_offset..cursor).unwrap_or_default();
        let mut matches: Vec<String> = found.completions.into_iter().map(|completion| completion.code).collect();
        matches.retain(|name| name.starts_with(typed) && !name.starts_with("evcxr_") && !name.starts_with("Evcxr"));
        matches.sort();
        matches.dedup();
        let range = if matches.is_empty() { cursor..cursor } else { found.start_offset..found.end_offset };
        Event::Completions(range, matches)
    }
}

fn start_evcxr(layout: &Layout) -> Result<(CommandContext, EvalContextOutputs), Error> {
    saved_build::restore(layout);
    let notebook_folder = env::current_dir().unwrap_or_else(|_| layout.root.clone());
    let mut relay = this_binary_as(RELAY)?;
    relay.current_dir(&notebook_folder);
    // evcxr reads its settings from the current folder.
    env::set_current_dir(&layout.root)?;
    let (context, outputs) = EvalContext::with_subprocess_command(relay)?;
    fs::write(layout.started(), "")?;
    env::set_current_dir(notebook_folder)?;
    Ok((CommandContext::with_eval_context(context), outputs))
}

fn forward(outputs: &Mutex<EvalContextOutputs>) {
    let outputs = outputs.lock().expect("nothing panics with it");
    outputs.stdout.try_iter().for_each(|line| Event::parse(&line).emit());
    outputs.stderr.try_iter().for_each(|line| Event::Stderr(line + "\n").emit());
}

/// What evcxr's own commands answer.
fn show(outputs: EvalOutputs) {
    let (text, html) = (outputs.get("text/plain"), outputs.get("text/html"));
    if let Some(text) = text.or(html).filter(|text| !text.trim().is_empty()) {
        Event::Display(Display { text: text.into(), html: html.map(String::from) }).emit();
    }
}

fn show_timing(outputs: EvalOutputs) {
    if let Some(time) = outputs.timing {
        Event::Display(Display { text: format!("Took {} ms", time.as_millis()), html: None }).emit();
    }
}
