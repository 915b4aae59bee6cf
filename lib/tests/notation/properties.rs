//! Each kind of property, and what limits and bounds do to verdicts.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use weft::{Options, Stop, Verdict};

use crate::{check, compile};

const CYCLE: &str = "var x := 0\nprocess A do true -> x := (x + 1) mod 4 od end\n";

#[test]
fn a_transition_spans_any_number_of_steps_but_not_none() {
    check(&format!("{CYCLE}step Moves: x' != x\ntransition Never: x' != x"), "Never fails in 4");
    check(&format!("{CYCLE}transition Back: not (x = 3 and x' = 1)"), "Back fails in 5");
    check(
        "var x := 0\nprocess A x := 2 ; x := 1 ; x := 3 end\ntransition Up: x < x'\ntransition Differs: x != x'",
        "Up fails in 2",
    );
    check("process A\n1: skip\n2: skip\nend\ntransition On: A at 2 => (A at done)'", "");
}

#[test]
fn implicit_variables_range_over_the_processes_that_have_what_is_read() {
    let program = "process R (self := 0 to 1) var n := self\nskip end\nprocess W var m := 5\nskip end
        invariant Own: n.q = q\ninvariant Bare: m = 5 and m.W = 5 and n.R[1] = 1 and n.(1 - 1) = 0
        invariant Family: (count x in R :: true) = 2 and W not in R\nreachable Two: q != r and q at done and r at done";
    check(program, "Two holds in 2");
}

#[test]
fn an_error_in_a_property_makes_it_fail() {
    let program = format!(
        "{CYCLE}var a[0:1] := true\ninvariant I: a[x]\nreachable R: not a[x]\nleadsto L: true ~> a[x]\nstep S: a[x']"
    );
    check(&program, "I fails in 2, R fails in 2, L fails, S fails in 2");
}

#[test]
fn a_bound_never_makes_up_a_deadlock_or_a_starvation() {
    let program = "var x := 0\nprocess A do true -> x++ od end\nbound x < 3\nleadsto L: true ~> x = 9\npossible P: true ~> x = 9\nreachable R: x = 9\ninvariant I: x < 2";
    check(program, "no_error bounded, no_deadlock bounded, L bounded within 3, P bounded, R unknown, I fails in 2");
}

#[test]
fn fair_says_who_must_act() {
    let program = "var x := 0\nprocess A\n1: skip\n2: skip\n3: x := 1\nend\nprocess B do true -> skip ; skip od end
        leadsto Own: true ~> x = 1 fair A\nleadsto Other: true ~> x = 1 fair B\nleadsto Tight: true ~> x = 1 within 2
        leadsto Each: forall k in 0..1 :: x = k ~> x = 1";
    check(program, "Own holds within 3, Other fails, Tight fails within 3, Each holds within 3");
}

#[test]
fn a_branch_that_changes_nothing_can_be_taken_for_ever() {
    check(
        "var x := 0\nprocess A\n1: do x = 0 -> x := 1 [] x = 0 -> skip od\nend\nleadsto L: true ~> x = 1\npossible P: true ~> x = 1",
        "L fails",
    );
}

#[test]
fn races_are_between_two_processes_on_one_element() {
    let program = "var a[0:1] := 0, b := 0\nprocess P (self := 0 to 1) var t := 0\na[self] := b ; t := a[1 - self] end\nracefree B: b\nracefree A: a\nracefree All";
    check(program, "A fails in 1, All fails in 1");
}

#[test]
fn a_counter_object_tells_an_atomic_increment_from_a_split_one() {
    let program =
        "object Counter var n := 0\noperation inc() n++ ; return n end end\nvar x := 0\nlinearizable L: Counter
        process P (self := 0 to 1) var t := 0\ninvoke inc() ; BODY ; respond t end";
    check(&program.replace("BODY", "< x++ ; t := x >"), "");
    check(&program.replace("BODY", "t := x + 1 ; x := t"), "L fails in 8");
}

#[test]
fn an_object_may_wait_and_choose_and_a_pending_operation_may_have_taken_effect() {
    let object = "object Pool var s: set of 0..1\noperation put(v) s := s + {v} end\noperation take() choose v in s ; s := s - {v} ; return v end end\nlinearizable L: Pool\n";
    check(
        &format!(
            "{object}var there := false\nprocess A invoke put(1) ; there := true end\nprocess B invoke take() ; await there ; respond 1 end"
        ),
        "",
    );
    check(&format!("{object}process B invoke take() ; respond 1 end"), "L fails in 2");
    check(&format!("{object}process B respond end"), "L fails in 1");
}

#[test]
fn a_search_that_is_cut_short_never_says_holds() {
    let endless = compile(
        "var x := 0\nprocess A do true -> x++ od end\ninvariant Small: x < 5\ninvariant Fine: x >= 0\nleadsto L: true ~> x > 2\nreachable Never: x < 0",
    );
    let cases = [
        (Options::new().max_states(1000), Stop::States(1000)),
        (Options::new().max_memory(1 << 20), Stop::Memory(1 << 20)),
        (Options::new().random(3, 1), Stop::Random(3)),
    ];
    for (options, stop) in cases {
        let report = endless.check_with(&options).unwrap();
        assert_eq!(report.stopped, Some(stop));
        assert!(
            report
                .properties
                .iter()
                .all(|it| it.verdict == if it.name == "Small" { Verdict::Fails } else { Verdict::Unknown }),
            "{report}"
        );
    }
    let cancelled = endless.check_with(&Options::new().cancel(Arc::new(AtomicBool::new(true)))).unwrap();
    assert_eq!((cancelled.verdict(), cancelled.stopped), (Verdict::Unknown, Some(Stop::Interrupted)));
}

#[test]
fn a_failure_too_deep_to_replay_is_still_a_failure() {
    let report = compile(
        "var x := 0\nprocess A\n1: do x < 200000 -> x++ od\nend\ninvariant I: x < 150000\nleadsto L: true ~> A at done",
    )
    .check();
    assert_eq!(["I", "L"].map(|name| crate::summary(report.get(name).unwrap())), ["fails", "holds within 200001"]);
}

#[test]
fn a_step_property_is_unknown_where_the_order_of_stamps_cannot_decide_it() {
    let program = "var s: stamp := 0, t: stamp := 5\nprocess A < BODY > end\nstep S: t' >= t";
    check(&program.replace("BODY", "t := s ; t++"), "S unknown");
    check(&program.replace("BODY", "s := t ; t++"), "");
    check(&program.replace("BODY", "t := s"), "S fails in 1");
    for claim in ["t' + 1 = t", "(s + 1)' = t"] {
        check(&program.replace("BODY", "t := s").replace("t' >= t", claim), "S unknown");
    }
    check(&program.replace("BODY", "t++").replace("t' >= t", "t' = t + 1"), "");
}

#[test]
fn a_stamp_that_regains_its_rank_does_not_pass_for_unchanged() {
    let program = "var s: stamp := 0, t: stamp := 5\nprocess A do true -> < t := s ; t++ > od end";
    check(&format!("{program}\ninvariant I: blocked(A)"), "I unknown, no_error unknown, no_deadlock unknown");
}

#[test]
fn an_else_reads_the_op_of_every_arm() {
    for arms in ["a() -> skip [] b() -> skip", "b() -> skip [] a() -> skip"] {
        let program = format!("op a(), b()\nprocess A in {arms} [] else -> skip ni end\nprocess B send b() end");
        check(&format!("{program}\nracefree R: b"), "R fails in 0");
    }
}

#[test]
fn a_prime_before_the_process_is_shown_its_place() {
    let error = compile("process A var x := 0 ; x++ end").with("step S: x'.A >= x.A").unwrap_err();
    assert!(error.to_string().contains("write `x.A'`"), "{error}");
}

#[test]
fn a_prime_that_could_change_nothing_is_refused() {
    let program = compile("var a[0:1] := 0\nfunction Same(v) = v' = v\nprocess A a[0]++ end");
    for claim in ["Same(a[0])", "(forall v in a :: v' = v)"] {
        let error = program.with(&format!("step S: {claim}")).unwrap_err();
        assert_eq!(error.message(), "`v` stands for a fixed value, so a prime cannot change it");
    }
    check("var a[0:1] := 0\nprocess A a[0]++ end\nstep S: (forall i in 0..1 :: a[i]' = a[i])", "S fails in 1");
}

#[test]
fn processes_in_tuples_are_ordered_by_their_numbers() {
    let families = "process W (self := 5 to 6) skip end\nprocess V (self := 1 to 2) skip end";
    check(&format!("{families}\ninvariant I: (0, (W[5], 0)) > (0, (V[1], 1))"), "");
}

#[test]
fn a_transition_follows_who_is_blocked() {
    let program = "var n: 0..19999 := any\nprocess A do n > 0 -> n-- od end";
    check(
        &format!("{program}\ntransition Stays: blocked(A) => blocked(A)'\ntransition Runs: not blocked(A)'"),
        "Runs fails in 1",
    );
}

#[test]
fn endless_work_within_one_step_is_unknown() {
    let report = compile("var x := 0\nprocess A < do true -> x++ od > end").check();
    assert_eq!(report.verdict(), Verdict::Unknown);
}

#[test]
fn random_runs_find_a_history_that_is_not_linearizable() {
    let program = compile(include_str!("../conformance/two-copies.weft"));
    let report = program.check_with(&Options::new().random(500, 7)).unwrap();
    assert_eq!(report.get("Atomic").unwrap().verdict, Verdict::Fails);
    crate::assert_traces_replay(&program, &report);
}

#[test]
fn in_before_labels_is_refused_where_it_would_quietly_compare_numbers() {
    let program = "process A (self := 0 to 1)\n13: skip\n14: skip\nend\nfunction early(k) = k in {13}\n";
    for claim in ["(1-q) in {13, 14}", "(q+1) mod 2 in 13..14", "(forall i in 0..1 :: i in {13})"] {
        let error = weft::Program::compile(&format!("{program}invariant I: {claim}")).unwrap_err();
        assert!(error.to_string().contains("to ask where a process is"), "{error}");
    }
    check(&format!("{program}invariant I: (1-q) in {{0, 1}} and (early(pc.q) <=> q at 13)"), "");
}

#[test]
fn a_prime_on_a_recursive_call_is_refused_inside_the_recursion() {
    let program = |body: &str| format!("var x := 0\nprocess A x++ end\nfunction f(k) = k = 0 ? x : {body}\n");
    let error = weft::Program::compile(&format!("{}step Same: f(1) = x", program("f(k-1)'"))).unwrap_err();
    assert!(error.message().contains("a prime on a call of itself"), "{error}");
    check(&format!("{}step Same: f(1)' = x", program("f(k-1)")), "Same fails in 1");
}
