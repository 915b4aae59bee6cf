//! Stepping by hand.

use weft::{Event, Status};

use crate::compile;

#[test]
fn the_scheduler_says_who_is_blocked_and_on_what() {
    let mut scheduler = compile("mutex m\nsem s[0:1]\nvar x := 0\nprocess A lock(m) ; P(s[1]) end\nprocess B lock(m) end\nprocess C await x > 0 end").scheduler();
    scheduler.step("A").unwrap();
    let reasons = ["waits for a `V` on `s[1]`, which is 0", "waits for `m`, which A holds", "waits until `x > 0`"];
    let statuses: Vec<_> = scheduler.state().processes.into_iter().map(|process| process.status).collect();
    assert_eq!(statuses, reasons.map(|reason| Status::Blocked(reason.into())));
    assert_eq!(scheduler.step("C").unwrap_err().message(), "C is blocked: it waits until `x > 0`");
}

#[test]
fn a_schedule_is_played_whole_or_not_at_all_and_steps_can_be_undone() {
    let mut scheduler = compile("var x := 0\nprocess A choose x in 1..3 ; write(\"x is\", x) end").scheduler();
    let start = scheduler.state();
    assert_eq!(scheduler.play(&"A A A".parse().unwrap()).unwrap_err().message(), "move 3 of the schedule: A is done");
    assert_eq!(scheduler.state(), start);
    assert_eq!(scheduler.choices("A").unwrap().len(), 3);
    let steps = scheduler.play(&"A/3 A".parse().unwrap()).unwrap();
    assert_eq!(steps[1].events, [Event::Output("x is 3".into())]);
    assert_eq!((scheduler.back(5), scheduler.state()), (2, start));
}

#[test]
fn a_lasso_must_close_and_be_a_round() {
    let program = compile(
        "var x := 0\nprocess A do true -> skip ; skip od end\nprocess B x := 1 end\nleadsto L: true ~> x = 1\nleadsto Alone: true ~> x = 1 fair A",
    );
    let mut scheduler = program.scheduler();
    assert!(scheduler.replay(&"loop A".parse().unwrap()).unwrap_err().message().contains("does not come back"));
    scheduler.replay(&"loop A A".parse().unwrap()).unwrap();
    assert!(scheduler.shows("Alone").is_ok());
    assert!(scheduler.shows("L").is_err());
}

#[test]
fn a_seed_fixes_a_random_run() {
    let run = |seed| weft::load("peterson").unwrap().scheduler().run(40, seed).unwrap();
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
    let mut scheduler = weft::load("peterson").unwrap().scheduler();
    assert!(scheduler.run_until("1 at CS", 1000, 3).unwrap().1);
    assert_eq!(scheduler.state().processes[1].location.statement, "CS");
}

#[test]
fn an_invariant_past_the_limit_on_work_is_neither_true_nor_false() {
    let claims =
        "invariant A: true\ninvariant B: false\ninvariant C: (sum i in 0..99999999 :: 0) = 0\ninvariant D: true";
    let invariants = compile("process P skip end").with(claims).unwrap().scheduler().invariants();
    assert_eq!(
        invariants.into_iter().map(|(_, truth)| truth).collect::<Vec<_>>(),
        [Some(true), Some(false), None, None]
    );
}
