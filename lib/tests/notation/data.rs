//! Values and expressions.

use crate::{check, compile};

#[track_caller]
fn values(declarations: &str, cases: &[(&str, &str)]) {
    let scheduler = compile(&format!("{declarations}\nprocess A skip end")).scheduler();
    for (expression, expected) in cases {
        let found =
            scheduler.eval(expression).map_or_else(|error| error.message().to_owned(), |value| value.to_string());
        assert_eq!(found, *expected, "{expression}");
    }
}

#[test]
fn division_rounds_down_and_mod_is_never_negative() {
    values(
        "var a := -7, b := 2",
        &[("a / b", "-4"), ("a mod b", "1"), ("7 div -b", "-4"), ("a mod -b", "1"), ("a / 0", "division by zero")],
    );
    values(
        "var a := 9223372036854775807",
        &[("a + 1", "the result overflows a 64-bit integer"), ("abs(-a) - a", "0"), ("5 xor 3", "6")],
    );
}

#[test]
fn sets_mean_the_same_whatever_the_size_of_their_members() {
    for ty in ["0..9", "-5..99", "int"] {
        let cases = [
            ("s + {i}", "{1, 2, 5}"),
            ("s - {i - 1, 700}", "{5}"),
            ("s * {0..3}", "{1}"),
            ("s + {100..103} - {101}", "{1, 5, 100, 102, 103}"),
            ("size(s + s)", "2"),
            ("i in s or 5 not in s or -3 in s", "false"),
            ("s subset {0..5} and not (s subset {1}) and {} subset s", "true"),
            ("s = {5, 1} and s != {}", "true"),
            ("(sum x in s :: x) + max(s) + min(s)", "12"),
            ("min(s - s)", "the collection is empty"),
        ];
        values(&format!("var s: set of {ty} := {{5, 1}}, i := 2"), &cases);
    }
}

#[test]
fn lists_records_and_tuples() {
    let declarations = "type Pair = rec(n: 1..3; on: bool)\nvar l := [3, 1], p: Pair, t := (1, {2}), ps: set of Pair := {(2, true), (1, true)}";
    let cases = [
        ("l + [4] + l", "[3, 1, 4, 3, 1]"),
        ("(head(l), tail(l), l[1], size(l))", "(3, [1], 1, 2)"),
        ("head(tail(tail(l)))", "the collection is empty"),
        ("1 in l and l != null", "true"),
        ("p", "(n: 1, on: false)"),
        ("Pair(2, true) in ps and p not in ps", "true"),
        ("ps", "{(n: 1, on: true), (n: 2, on: true)}"),
        ("t = (1, {2}) and (1, 5) < (2, 0)", "true"),
    ];
    values(declarations, &cases);
}

#[test]
fn declarations_take_their_values_in_every_form() {
    let declarations = "type Colour = enum(red, green)\nvar up, down: 2..5 := 3, c: Colour, a[1:2, 0:1] := [[1, 2], [3, 4]], b[0:2] := ([3] true), e[0:1]: list of int";
    let cases = [
        ("up + down", "6"),
        ("c", "red"),
        ("a[2, 0] + a[1][1]", "5"),
        ("b", "[true, true, true]"),
        ("e", "[[], []]"),
        ("(count x in Colour :: x != c)", "1"),
    ];
    values(declarations, &cases);
}

#[test]
fn functions_may_recurse() {
    let declarations = "var n := 10
        function fib(k) = k < 2 ? k : fib(k - 1) + fib(k - 2)
        function even(k) = k = 0 or odd(k - 1)
        function odd(k) = k != 0 and even(k - 1)
        function reverse(l) = l = null ? l : reverse(tail(l)) + [head(l)]
        function pairs(l) = l = null ? null : [(head(l), 0)] + pairs(tail(l))
        function endless(k) = endless(k + 1)";
    let cases = [
        ("fib(n)", "55"),
        ("pairs([n])", "[(10, 0)]"),
        ("(even(n), odd(n))", "(true, false)"),
        ("reverse([1, 2, n])", "[10, 2, 1]"),
        ("endless(0)", "a function recursed deeper than the limit of 10000 calls"),
    ];
    values(declarations, &cases);
}

#[test]
fn a_recursion_may_start_from_a_process_and_go_on_with_numbers() {
    check(
        "process Node (self := 0 to 1) var parent := 0\nskip end\nfunction top(a) = a = 0 ? a : top(parent.a)\ninvariant I: top(q) = 0",
        "",
    );
}

#[test]
fn the_right_side_is_evaluated_only_when_needed() {
    values(
        "var a[0:1] := 0, i := 2",
        &[
            ("i < 2 and a[i] = 0", "false"),
            ("i < 2 => a[i] = 0", "true"),
            ("0 <= i < 2 < a[i]", "false"),
            ("a[i] = 0", "the index 2 is outside 0..1"),
        ],
    );
}

#[test]
fn a_tuple_assignment_reads_everything_first() {
    check(
        "var x := 1, y := 2, a[1:2] := 0\nprocess A\n(x, y, a[x]) := (y, x, 7) end\nfinal Swapped: x = 2 and y = 1 and a[1] = 7",
        "",
    );
}

#[test]
fn any_starts_from_every_value_and_await_drops_some() {
    check(
        "var a[0:1]: 0..2 := any\nawait a[0] != a[1]\nprocess A await false end\noption deadlock := allowed",
        "states 6",
    );
    check(
        "var s: set of 1..3 := any, r: (bit, bool) := any\nprocess A await false end\noption deadlock := allowed",
        "states 32",
    );
}

#[test]
fn values_out_of_range_are_run_time_errors() {
    for statement in [
        "x := 3",
        "s := s + {x + 3}",
        "l := [x, 5]",
        "r := (7, true)",
        "send m(x - 1)",
        "choose x in {1, 4}",
        "assert x = 1",
    ] {
        let declarations = "var x: 0..2, s: set of 0..2, l: list of 0..2, r: rec(n: bit; b: bool)\nop m(v: bit)";
        check(&format!("{declarations}\nprocess A {statement} end"), "no_error fails in 1");
    }
}

#[test]
fn lists_grow_as_far_as_the_program_needs() {
    check(
        "var l: list of int\nprocess A do size(l) < 40 -> l := l + [size(l)] od end\nfinal Long: size(l) = 40 and l[39] = 39\nreachable Half: size(l) = 20",
        "Half holds in 40",
    );
}

#[test]
fn counters_and_stamps_are_finite_and_traces_show_their_true_values() {
    let ticket = "var next, serving: counter := 100\nprocess T (self := 0 to 1)\nvar mine: list of counter\ndo true ->\n1: mine := [next] ; next++\n2: await head(mine) = serving\n3: CS\n4: serving++ ; mine := null\nod end
        invariant MX: q at CS and r at CS => q = r\nreachable Later: serving mod 4 = 3";
    check(ticket, "Later holds in 12");
    let report = compile(ticket).check();
    assert_eq!(report.get("Later").unwrap().trace.as_ref().unwrap().end.get("serving").unwrap().as_int(), Some(103));
    check("var c: counter\nprocess A do true -> c++ od end", "states 1");
    check("var a, b: stamp\nprocess A a++ ; b++ end", "no_error fails in 2");
    check(
        "var t: stamp\nop m(s: stamp)\nprocess A do true -> t++ ; send m(t) ; receive m(t) od end\ninvariant Old: (forall s in pending(m) :: s <= t)",
        "states 3",
    );
}

#[test]
fn a_var_without_a_value_resets_all_but_its_counters() {
    let body =
        "var r[0:1]: rec(c: counter; n: 1..3), l: list of counter\nassert r[1].n = 1 and l = null and r[1].c = c";
    let change = "c++ ; r[0].c := c ; r[1] := (c, 2) ; l := [c]";
    check(&format!("var c: counter\nprocess A fa i := 1 to 2 ->\n{body}\n{change} af end"), "");
}

#[test]
fn an_argument_must_lie_in_the_range_of_its_parameter() {
    let program = "function f(a: 0..1) = a\nvar x := 0\nprocess A x := f(x) + 1 ; x := f(x) + 1 ; x := f(x) end";
    check(program, "no_error fails in 3");
}

#[test]
fn nested_loops_over_one_ref_parameter_keep_their_own_limits() {
    let procedure = "procedure F(ref n) fa i := 1 to n -> fa k := 1 to n -> sum++ af af end";
    check(&format!("var m := 2, sum := 0\n{procedure}\nprocess A F(m) end\nfinal Four: sum = 4"), "");
}
