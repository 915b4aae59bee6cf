//! `weft check`, `run`, `list` and `show`: their JSON and their exit statuses.

mod common;

use std::process::Command;

use common::weft;
use serde_json::{Value, json};

const COUNTER: &str = "const LIMIT := 3, WRAP := true
var x := 0
process P
  do true -> x := WRAP ? (x + 1) mod LIMIT : x + 1 od
end
invariant Small: x < 3
";

fn json_of(arguments: &[&str]) -> (Value, i32) {
    let outcome = weft(&[arguments, &["--json"]].concat(), &[("counter.weft", COUNTER.as_bytes())], "");
    (serde_json::from_str(&outcome.stdout).expect(&outcome.stderr), outcome.status)
}

fn property<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["properties"].as_array().unwrap().iter().find(|property| property["name"] == name).unwrap()
}

#[test]
fn the_exit_status_is_that_of_the_worst_verdict() {
    let status = |flags: &[&str]| json_of(&[&["check", "counter.weft", "--max-states", "1000"], flags].concat()).1;
    assert_eq!(status(&[]), 0);
    assert_eq!(status(&["--set", "LIMIT=4"]), 1);
    assert_eq!(status(&["--set", "WRAP=false"]), 1);
    assert_eq!(status(&["--set", "WRAP=false", "--only", "no_deadlock"]), 3);
    assert_eq!(status(&["--random", "5"]), 3);
    assert_eq!(status(&["--set", "LIMT=4"]), 2);
    assert_eq!(status(&["--only", "Smal"]), 2);
}

#[test]
fn a_counterexample_replays_through_run() {
    let (report, _) = json_of(&["check", "peterson-swapped"]);
    let failure = property(&report, "MX");
    assert_eq!((&failure["verdict"], &failure["steps"]), (&json!("fails"), &json!(8)));
    let (run, _) = json_of(&["run", "peterson-swapped", "--schedule", failure["schedule"].as_str().unwrap()]);
    assert_eq!(run["trace"], failure["trace"]);
    assert_eq!(run["invariants"]["MX"], false);
}

#[test]
fn every_leadsto_has_rounds_and_nothing_else_has() {
    let text = format!("{COUNTER}leadsto Soon: x = 0 ~> x = 2\nleadsto Never: x = 0 ~> x = 5");
    let outcome = weft(&["check", "p", "--json"], &[("p", text.as_bytes())], "");
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let rounds = ["Soon", "Never", "Small"].map(|name| property(&report, name).get("rounds"));
    assert_eq!(rounds, [Some(&json!(2)), Some(&Value::Null), None]);
}

#[test]
fn a_seed_fixes_a_random_run() {
    let run = |seed| json_of(&["run", "peterson", "--seed", seed, "--steps", "30"]).0;
    assert_eq!(run("7")["steps"], 30);
    assert_eq!(run("7"), run("7"));
    assert_ne!(run("7"), run("8"));
}

#[test]
fn a_file_wins_over_the_library_in_any_encoding() {
    let utf16: Vec<u8> = format!("\u{feff}{COUNTER}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let outcome = weft(&["check", "peterson"], &[("peterson", &utf16)], "");
    assert!(outcome.stdout.contains("Small"), "{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn piped_cells_may_be_in_utf16() {
    let cells = "\u{feff}%load peterson\r\n%eval 6 * 7\r\n";
    let utf16: Vec<u8> = cells.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(weft(&["repl"], &[], utf16).stdout.trim_end().ends_with("42"));
}

#[test]
fn what_show_prints_can_be_saved_and_checked() {
    let (list, _) = json_of(&["list"]);
    assert!(list["algorithms"].as_array().unwrap().iter().any(|algorithm| algorithm["name"] == "peterson"));
    let saved = weft(&["show", "peterson"], &[], "").stdout;
    let copy = weft(&["check", "mine.weft"], &[("mine.weft", saved.as_bytes())], "");
    assert_eq!((copy.stdout, copy.status), (weft(&["check", "peterson"], &[], "").stdout, 0));
}

#[test]
fn bad_input_is_explained_on_stderr_and_in_json() {
    let outcome = weft(&["check", "petersen"], &[], "");
    assert_eq!((outcome.stdout.as_str(), outcome.status), ("", 2));
    assert!(outcome.stderr.contains("did you mean `peterson`?"));
    let outcome = weft(&["check", "p", "--json"], &[("p", b"var x := 0\ninvariant I: y")], "");
    assert_eq!(serde_json::from_str::<Value>(&outcome.stdout).unwrap()["error"]["line"], 2);
}

#[test]
fn a_reader_that_has_left_changes_neither_the_status_nor_stderr() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_weft"));
    let output = command.args(["check", "peterson-swapped"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}
