//! Where steps begin and end.

use crate::check;

/// The number of steps in which a lone process gets through `body`.
#[track_caller]
fn takes(steps: usize, declarations: &str, body: &str) {
    check(
        &format!("{declarations}\nprocess A\n{body}\nend\nreachable End: A at done"),
        &format!("End holds in {steps}"),
    );
}

#[test]
fn without_numbers_every_simple_statement_and_guard_is_a_step() {
    takes(3, "var x := 0", "x := 1 ; skip ; < x++ ; x++ >");
    takes(2, "var x := 0", "if x = 0 -> x := 1 [] else -> skip ; skip fi");
    takes(5, "var x := 0", "do x < 2 -> x++ od");
    takes(2, "", "goto out ; skip\nout: skip");
    takes(2, "", "var a := 0\nskip\nvar b := 1");
}

#[test]
fn fa_costs_one_step_on_entry_and_reads_its_bounds_once() {
    takes(4, "var n := 3", "fa i := 1 to n -> n := 0 af");
    takes(3, "", "fa i := 4 downto 1 st i mod 2 = 0 -> skip af");
    takes(1, "", "fa i := 1 to 0 -> skip af");
}

#[test]
fn a_call_costs_a_step_only_to_pass_values() {
    takes(1, "procedure F skip end", "F");
    takes(2, "procedure F(a, b) skip end", "F(1, 2)");
    takes(1, "var x := 0\nprocedure F(ref a) a := 1 end", "F(x)");
    takes(0, "procedure F end", "F");
}

#[test]
fn with_numbers_all_between_two_locations_is_one_step() {
    takes(2, "var x := 0", "x := 1 ; x := 2\n5: skip ; do x < 9 -> x++ od ; skip");
    takes(4, "var x := 0", "1: do x < 3 -> x++ od");
    takes(3, "var x := 0", "1: x++ ; CS ; x++ ; TNS ; x++");
    takes(3, "procedure F skip ; skip end", "1: skip ; F ; skip ; skip");
}

#[test]
fn labels_with_no_statement_between_them_name_one_location() {
    check(
        "process A\n1: do true ->\n2: 3: skip\n4: skip\n5: od\nend\ninvariant Same: (A at 1 <=> A at 3) and (A at 5 <=> A at 2)",
        "states 2",
    );
}

#[test]
fn a_step_happens_whole_or_not_at_all() {
    check("var x := 0\nprocess A < x := 1 ; await false > end\ninvariant Zero: x = 0", "no_deadlock fails in 0");
    check("var x := 0\nprocess A < do true -> x := 1 - x od > end", "no_deadlock fails in 0");
    check("var x: 0..9\nprocess A < do x != 7 -> x := any od > end\nfinal Seven: x = 7", "states 2");
}

#[test]
fn the_fine_grain_can_lose_an_update() {
    let program = "var x := 5\nco x := x + 1 // x++ oc\nfinal Seven: x = 7\nsimplyshared One";
    check(program, "One fails in 1");
    check(&format!("option grain := fine\n{program}"), "Seven fails in 4");
    check("option grain := fine\nvar x := 5\nco < x := x + 1 > // < x++ > oc\nfinal Seven: x = 7", "states 4");
}

#[test]
fn the_fine_grain_counts_shared_elements_whatever_the_labels_say() {
    let shared = "option grain := fine\nvar x := 0, y := 0, a[0:2] := 0, b[0:2] := 0\nghost var g := 0";
    takes(3, shared, "x := x + y");
    takes(3, shared, "a[x] := y");
    takes(3, shared, "a[x]++");
    takes(6, shared, "a := b");
    takes(3, shared, "1: x := 1 ; y := 1 ; g++ ; x := 2");
    takes(2, shared, "1: x := 1 ; < y := x ; x := y > ; g++");
    takes(1, shared, "await x = 0 or y = 0");
    takes(3, shared, "await (forall i in 0..2 :: a[i] = 0)");
    takes(1, shared, "var t := 0\nt := t + t + x");
}

#[test]
fn the_fine_grain_reads_from_left_to_right() {
    let writer = "option grain := fine\nvar x := 0, y := 0\nprocess W x := 1 ; y := 1 end\n";
    check(&format!("{writer}process R var t := 0\nt := y - x end\ninvariant Never: t <= 0"), "");
    check(&format!("{writer}process R var t := 0\nt := 0 - x + y end\ninvariant Never: t <= 0"), "Never fails in 4");
}

#[test]
fn a_failed_await_starts_over_at_the_fine_grain() {
    let program = "option grain := fine\nvar a := false, b := false\nprocess W a := true end\n";
    check(&format!("{program}process R await a or b end\nleadsto Ends: true ~> R at done"), "Ends holds within 3");
    check(&format!("{program}process R await b end"), "no_deadlock fails in 1");
    check(
        &format!("{program}process R\n1: b := true ; await false\nend\nreachable Wrote: b"),
        "no_deadlock fails in 2, Wrote holds in 1",
    );
}

#[test]
fn a_half_done_statement_keeps_its_counters_exact() {
    let program = "option grain := fine\nvar c: counter\nsem s := 1\nprocess A (self := 0 to 1) do true -> P(s) ; c := c + 1 ; V(s) od end\nstep Grows: c' - c in {0, 1}";
    check(program, "states 7");
}

#[test]
fn a_procedure_with_numbers_adds_no_location_after_the_brackets_that_call_it() {
    takes(1, "var x := 0\nprocedure F\n5: x++\nend", "1: < F > ; x++");
}

#[test]
fn a_half_done_arm_is_at_the_label_of_its_guard() {
    let program = "option grain := fine\nvar x := 0, y := 0\nprocess A var k := 0\n";
    let arms = "1: if k = 1 ->\n2: skip\n[] k = 0 -> x := 1 ; y := 1 fi\nend\n";
    check(&format!("{program}{arms}invariant Early: A at 1 => x = 0\ninvariant Pc: pc.A != 2"), "Early fails in 1");
}

#[test]
fn a_choose_that_finds_nothing_starts_over_at_the_fine_grain() {
    let shared = "option grain := fine\nvar low := 1, high := 0\nprocess W low := 0 end\n";
    for body in ["choose k in low..high", "1: skip ; choose k in low..high"] {
        check(&format!("{shared}process R\n{body}\nend\npossible Ends: true ~> R at done"), "");
    }
    check("option grain := fine\nvar s: set of bit\nprocess R choose k in s end", "no_deadlock fails in 0");
}

#[test]
fn a_stamp_that_a_half_done_statement_keeps_counts_as_part_of_the_state() {
    let shared =
        "option grain := fine\nvar a: stamp := 5, b: stamp := 0, go := false\nprocess W a := b ; go := true end\n";
    check(&format!("{shared}process R var t := false\nt := a > (go ? b + 1 : b) end"), "no_error fails in 6");
    check(&format!("{shared}process R var t := false\n1: t := a > b ; if go -> t := b + 1 > b fi end"), "");
}

#[test]
fn where_ways_join_a_process_is_still_at_the_location_that_it_came_from() {
    let program = |body: &str| {
        format!(
            "option grain := fine\nvar n: bit := any, y := 0\nprocedure Slow\n20: skip\nend\nprocess A\n{body}\n12: skip\nend\n"
        )
    };
    let claims = "invariant Skipped: y = 1 and n = 0 => A at 10 and pc.A = 10 and A not at Slow\n\
                  invariant Called: y = 1 and n = 1 => A at 20 and A at Slow\nreachable Set: y = 1";
    check(&(program("10: if n = 1 -> Slow fi ; y := 1 ; y := 0") + claims), "Set holds in 2");
    let waiting = program("10: if n = 1 -> Slow fi ; P(s) ; y := 1 ; await y = 1 ; y := 0");
    check(&format!("fifo sem s := 0\n{waiting}process B V(s) end\n{claims}"), "Set holds in 4");
}

#[test]
fn a_loop_over_shared_flags_stays_at_its_labels() {
    let scan = "10: flag[self] := true ; fa j := 0 to 2 st j != self and flag[j] ->\n11: await not flag[j] af";
    let program = format!("var flag[0:2] := false\nprocess A (self := 0 to 2)\n{scan}\n12: flag[self] := false\nend");
    check(
        &format!("option grain := fine\noption deadlock := allowed\n{program}\ninvariant I: flag[q] => q at 10..12"),
        "",
    );
}
