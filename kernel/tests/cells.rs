//! Cells piped through the REPL, with what a student reads in reply.

mod common;

use insta::assert_snapshot;

const RACE: &str = "%%program race
var x := 0

process Add (self := 0 to 1)
  var t := 0
  t := x
  x := t + 1
end

final Both: x = 2
";

const FLAGS: &str = "%%program flags
var up[0:1] := false
process T (self := 0 to 1)
  do true ->
10: NCS
11: up[self] := true
12: await not up[1-self]
13: CS
14: up[self] := false
  od
end
";

/// The cells, and their replies without those to `setup`.
fn transcript(setup: &str, cells: &str) -> String {
    let before = common::weft(&["repl"], &[], setup);
    assert_eq!((before.stderr.as_str(), before.status), ("", 0));
    let outcome = common::weft(&[], &[], format!("{setup}{cells}"));
    let replies = outcome.stdout.strip_prefix(&before.stdout).unwrap();
    format!("{cells}\n\n---- stdout\n{replies}---- stderr\n{}---- status {}", outcome.stderr, outcome.status)
}

#[test]
fn a_program_shows_its_locations_and_is_stepped_by_hand() {
    assert_snapshot!(transcript("", &format!("{RACE}%step 0 1 0\n%back\n%step\n%eval x + t.1\n%trace")));
}

#[test]
fn a_counterexample_is_walked_backwards_and_forwards() {
    assert_snapshot!(transcript(RACE, "%check\n%replay\n%back 2\n%step\n%reset\n%step 1\n%step"));
}

#[test]
fn a_lasso_marks_its_loop_and_a_deadlock_names_who_waits() {
    assert_snapshot!(transcript(FLAGS, "%check no_deadlock\n%check 0 at 11 ~> 0 at CS"));
}

#[test]
fn a_check_takes_names_expressions_and_properties() {
    let cells = "%check no_error, no_deadlock\n%check x <= 2\n%check reachable x = 2\n%%check\nstep Up: x' >= x";
    assert_snapshot!(transcript(RACE, cells));
}

#[test]
fn an_endless_search_stops_with_advice_and_a_long_trace_folds() {
    let setup = "%%program up\nvar x := 0\nprocess P\n  do true -> x++ od\nend\n";
    assert_snapshot!(transcript(setup, "%check --max-states 500\n%check --max-states 500 x < 45"));
}

#[test]
fn mistakes_get_hints_and_the_session_goes_on() {
    let cells = "%stpe 0\n%program p\n%check Boht\n%check peterson\n%check --max-states lots\n%back two\n%replay\n\
        %load petersen\nvar y := 0\nstep 0 1\n%hint mutex-too\n%eval x";
    assert_snapshot!(transcript(RACE, cells));
}

#[test]
fn a_wrong_answer_is_no_error_and_can_be_replayed() {
    let answer = "%%answer mutex-two\nprocedure Entry\n  skip\nend\nprocedure Exit\n  skip\nend\n";
    let outcome = common::weft(&[], &[], format!("{answer}%hint\n%replay\n%eval (count x :: x at CS)"));
    assert_eq!((outcome.stderr.as_str(), outcome.status), ("", 0));
    assert!(outcome.stdout.contains("Hint 1 of"), "{}", outcome.stdout);
    assert_eq!(outcome.stdout.trim_end().lines().last(), Some("2"));
}
