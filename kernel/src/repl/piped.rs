//! The REPL on a pipe or a file. It goes on after a cell that fails, and then ends with the status for bad input.

use std::io::{self, BufRead, Read};
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use weft::Error;
use weft::internals::decode;

use super::{execute, is_farewell};
use crate::refusal::refusal;
use crate::session::{Completeness, Session, is_complete};
use crate::status::REFUSED;
use crate::terminal::{SecondCtrlC, Terminal, ctrl_c};

/// Bytes past which input without a line end is refused, and not read until memory runs out.
const LONGEST_LINE: u64 = 8 << 20;

pub fn run(terminal: &mut Terminal) -> Result<ExitCode, Error> {
    let interrupt = ctrl_c(SecondCtrlC::Exits);
    let mut session = Session::new(interrupt.clone());
    let mut cells = Splitter::default();
    let mut status = ExitCode::SUCCESS;
    loop {
        let line = read_line()?;
        for cell in cells.take(line.as_deref()) {
            if is_farewell(&cell) || terminal.is_closed() || interrupt.flag().load(Ordering::Relaxed) {
                return Ok(status);
            }
            if !execute(&mut session, &cell, terminal) {
                status = REFUSED.into();
            }
        }
        if line.is_none() {
            return Ok(status);
        }
    }
}

fn read_line() -> Result<Option<String>, Error> {
    let unreadable = |why: String| refusal(format!("cannot read the input: {why}"), "pipe in cells as plain text");
    let mut bytes = Vec::new();
    match io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut bytes) {
        Ok(0) => Ok(None),
        Ok(length) if length as u64 == LONGEST_LINE => Err(unreadable("a line is too long".into())),
        Ok(_) => Ok(Some(decode(&bytes).trim_end_matches(['\r', '\n']).into())),
        Err(error) => Err(unreadable(error.to_string())),
    }
}

/// Gathers lines into cells. A `%%` cell runs to the next line that starts with `%`; `%%` alone just ends it.
#[derive(Default)]
struct Splitter {
    cell: String,
}

impl Splitter {
    /// The cells that this line, or the end of the input, completes.
    fn take(&mut self, line: Option<&str>) -> Vec<String> {
        let has_body = |cell: &str| cell.trim_start().starts_with("%%");
        let mut complete = Vec::new();
        let line = line.filter(|line| line.trim() != "%%");
        if line.is_none_or(|line| has_body(&self.cell) && line.trim_start().starts_with('%')) {
            complete.push(std::mem::take(&mut self.cell));
        }
        if let Some(line) = line {
            self.cell.extend([line, "\n"]);
            if !has_body(&self.cell) && is_complete(&self.cell) == Completeness::Complete {
                complete.push(std::mem::take(&mut self.cell));
            }
        }
        complete.retain(|cell| !cell.trim().is_empty());
        complete
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_command_ends_a_program_and_only_a_bracket_ends_rust() {
        let cells =
            ["%%program p\na\n\nb\n", "%state\n", "fn f() {\n\n7\n% 2 }\n", "%%check\nc\n", "f()\n", "%%check\n"];
        let input = format!("\n{}%%\n{}", cells[..4].concat(), cells[4..].concat());
        let mut splitter = Splitter::default();
        let found: Vec<_> = input.lines().map(Some).chain([None]).flat_map(|line| splitter.take(line)).collect();
        assert_eq!(found, cells);
    }
}
