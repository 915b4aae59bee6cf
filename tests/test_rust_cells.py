"""Rust cells, and each way in which one could derail evcxr."""

import contextlib
import os
import re
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pytest
from support import Kernel, eventually, is_gone

ENDLESS = 'println!("started"); loop { std::hint::spin_loop() }'
SUPPORT = "libweft_cell*.dylib" if sys.platform == "darwin" else "libweft_cell*.so"


@pytest.fixture(scope="module")
def rust():
    """One kernel for the tests that leave it in working order."""
    kernel = Kernel()
    yield kernel
    kernel.close()


def start_endless(kernel):
    request = kernel.client.execute(ENDLESS)
    kernel.wait_for(request, "stream")
    return request


def folder_of(kernel, variable):
    """Runs a Rust cell to read a path from its environment."""
    return Path(kernel.ok(f'print!("{{}}", std::env::var("{variable}")?);').stream("stdout"))


def is_compiling(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return any("--out-dir" in child.cmdline() for child in process.children(recursive=True))


def test_variables_and_functions_outlive_their_cell(rust):
    rust.ok("let mut total = 40; fn twice(n: i32) -> i32 { 2 * n }")
    rust.ok("total += twice(1);")
    assert rust.ok("total").shown() == ["42"]


def test_variables_of_library_types_need_no_annotation(rust):
    rust.ok(
        """let mut numbers = vec![1, 2];
        let (shared, word) = (std::sync::Arc::new(std::sync::Mutex::new(0.5)), "é".to_string()); // a comment
        let mut table = std::collections::BTreeMap::new();
        table.insert(1, word.clone());"""
    )
    shown = rust.ok("numbers.push(3); (&numbers, *shared.lock().unwrap(), &table)").shown()
    assert shown == ['([1, 2, 3], 0.5, {1: "é"})']


def test_a_variable_that_holds_literals_does_not_spoil_later_cells(rust):
    rust.ok('let history = History::new(); history.record("get", || 1u8); let words: Vec<&str> = vec!["a"];')
    assert "fails" in rust.ok("history.check(0u8, |held, _| *held)").shown("text/html")[0]
    assert rust.ok("let mut more = words.clone(); more.push(words[0]); more.len()").shown() == ["2"]


def test_a_variable_that_cannot_be_kept_is_named(rust):
    assert "`next`" in rust.fails("let next = (0..3).map(|n| n + 1);").reply["evalue"]


def test_a_library_program_is_loaded_checked_and_shown_richly(rust):
    rust.ok('let peterson = load("peterson")?;')
    result = rust.ok('println!("before"); peterson.check()')
    assert result.stream("stdout") == "before\n"
    assert "holds" in result.shown("text/html")[0]


def test_the_programs_of_the_session_are_at_hand_with_their_settings(rust, tmp_path):
    sized = tmp_path / "sized.weft"
    sized.write_text("const N := 2\nprocess P (self := 1 to N)\n  skip\nend\n")
    rust.ok(f"%load {sized} N=5")
    rust.ok("%%program alone\nprocess Q\n  skip\nend")
    assert rust.ok(f'(program("{sized}").processes().len(), current().processes())').shown() == ['(5, ["Q"])']
    assert rust.ok('program("sized").processes().len()').shown() == ["5"]
    assert "no program `absent`" in rust.fails('program("absent");').stream("stderr")


def test_a_compile_error_marks_its_place_in_the_cell(rust):
    message = rust.fails('// → a comment\nlet n: u8 = "é";').reply["evalue"]
    assert "error[E0308]" in message
    assert '  2 | let n: u8 = "é";\n    |             ^^^ expected `u8`' in message


@pytest.mark.parametrize(
    ("code", "cause"),
    [('print!("open"); panic!("on purpose");', "on purpose"), ('print!("open"); "x".parse::<u8>()?;', "invalid digit")],
)
def test_a_panic_or_an_error_fails_its_own_cell_and_keeps_the_variables(rust, code, cause):
    rust.ok("let kept = 7;")
    result = rust.fails("let dropped = 1;" + code)
    assert result.stream("stdout") == "open"
    assert cause in result.stream("stderr")
    after = rust.ok("kept")
    assert (after.shown(), after.stream("stderr")) == (["7"], "")


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ('print!("open");', "open"),
        ('use std::io::Write; print!("open"); std::io::stdout().flush()?;', "open"),
        ('use std::io::Write; std::io::stdout().write_all(b"a\\xffb\\n")?;', "a\ufffdb\n"),
        ('print!("{}", std::io::stdin().read_line(&mut String::new())?);', "0"),
    ],
)
def test_odd_input_and_output_stay_in_their_cell(rust, code, printed):
    assert rust.ok(code).stream("stdout") == printed
    assert rust.ok("1 + 1").shown() == ["2"]


def test_every_rich_result_of_a_cell_is_shown(rust):
    code = 'for n in 0..2 { println!("EVCXR_BEGIN_CONTENT text/html\\n<b>{n}</b>\\nEVCXR_END_CONTENT"); }'
    assert rust.ok(code).shown("text/html") == ["<b>0</b>", "<b>1</b>"]


def test_a_flood_is_cut_short(rust):
    result = rust.ok('for n in 0..200_000 { println!("line {n}"); }')
    assert len(result.stream("stdout")) == 500_000
    assert "cut short" in result.stream("stderr")
    assert rust.ok('println!("next");').stream("stdout") == "next\n"


def test_a_static_comes_with_a_warning_that_it_is_not_kept(rust):
    assert "starts afresh" in rust.ok("static LIMIT: u8 = 1;").stream("stderr")


def test_threads_run(rust):
    code = "(0..4).map(|n| std::thread::spawn(move || n)).map(|thread| thread.join().unwrap()).sum::<i32>()"
    assert rust.ok(code).shown() == ["6"]


def test_names_are_completed(rust):
    rust.ok("let remarkable = 1;")
    reply = rust.ask("complete_request", code='let _ = ("é", remark', cursor_pos=20)
    assert (reply["matches"], reply["cursor_start"]) == (["remarkable"], 14)


@pytest.mark.parametrize("code", ["std::process::exit(3);", "fn deep(n: u64) -> u64 { deep(n + 1) + 1 } deep(0)"])
def test_a_cell_that_ends_its_process_is_explained(rust, code):
    result = rust.fails('println!("last words");' + code)
    assert (result.reply["ename"], result.stream("stdout")) == ("Crash", "last words\n")
    assert rust.ok("1 + 1").shown() == ["2"]


def test_an_interrupt_ends_an_endless_cell_and_keeps_functions(rust):
    rust.ok("fn survivor() -> u8 { 9 }")
    request = start_endless(rust)
    rust.manager.interrupt_kernel()
    assert rust.result(request).reply["ename"] == "Interrupted"
    assert rust.ok("survivor()").shown() == ["9"]


def test_a_restart_drops_the_variables_and_spoils_no_later_cell(rust):
    rust.ok("let doomed = 1;")
    rust.ok(":restart")
    assert rust.ok("1 + 1").shown() == ["2"]
    assert "cannot find value `doomed`" in rust.fails("doomed").reply["evalue"]


def test_timing_is_shown_while_it_is_on(rust):
    rust.ok(":timing")
    assert re.fullmatch(r"2 Took \d+ ms", " ".join(rust.ok("1 + 1").shown()))
    assert rust.ok(":timing").shown() == ["Timing: false\n"]


def test_the_prelude_returns_after_a_clear(rust):
    rust.ok(":clear")
    assert "holds" in rust.ok('load("peterson")?.check()').shown("text/html")[0]


def rebuilt_by(kernel):
    """The crates of Weft that the kernel's first cell had to compile."""
    folder = folder_of(kernel, "WEFT_WORKSHOP")
    [deps] = folder.glob("package/target/*/debug/deps")
    [library], [support] = deps.glob("libweft-*.rlib"), deps.glob(SUPPORT)
    started = (folder / "lock").stat().st_mtime
    return [name for name, file in [("weft", library), ("weft_cell", support)] if file.stat().st_mtime > started]


def wait_for_checks(kernel):
    """After its first cell a kernel may run `cargo check` and save its build again. A second cell comes after that."""
    kernel.ok("1")


@pytest.fixture
def saved_build(rust):
    cache = folder_of(rust, "WEFT_CACHE")
    wait_for_checks(rust)
    return cache / "target"


def test_a_later_kernel_does_not_build_the_library_again(saved_build, kernel):
    assert rebuilt_by(kernel) == []


def test_a_saved_build_that_has_lost_a_file_is_mended(saved_build, start):
    [support] = saved_build.glob(f"*/debug/deps/{SUPPORT}")
    support.unlink()
    mender = start()
    assert rebuilt_by(mender) == ["weft_cell"]
    wait_for_checks(mender)
    assert rebuilt_by(start()) == []


def test_a_kernel_that_stops_while_it_saves_its_build_leaves_a_whole_one(saved_build, start):
    # So many files make the copy last until the kernel has been killed.
    padding = saved_build / "padding"
    padding.mkdir()
    for number in range(10_000):
        (padding / str(number)).touch()
    (saved_build / "checked").unlink(missing_ok=True)
    kernel = start()
    folder = folder_of(kernel, "WEFT_WORKSHOP")
    assert eventually(lambda: (folder / "draft").exists() or (saved_build / "checked").exists())
    kernel.process.kill()
    assert eventually(lambda: not folder.exists())
    kept = len(list(padding.glob("*")))
    shutil.rmtree(padding, ignore_errors=True)
    assert (kept, (saved_build / "checked").exists()) == (10_000, True)


@pytest.mark.parametrize("how", ["restart", "kill"])
def test_no_process_or_folder_outlives_the_kernel(kernel, how):
    folder = folder_of(kernel, "WEFT_WORKSHOP")
    kernel.ok('std::process::Command::new("sleep").arg("600").spawn()?;')
    start_endless(kernel)
    family = psutil.Process(kernel.process.pid).children(recursive=True)
    assert len(family) == 4
    if how == "restart":
        kernel.manager.restart_kernel()
    else:
        kernel.process.send_signal(signal.SIGKILL)
    assert eventually(lambda: all(map(is_gone, family)) and not folder.exists())


def test_rust_is_found_without_the_path_of_a_shell(start):
    if not Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"), "bin/cargo").exists():
        pytest.skip("Rust was not installed by rustup")
    assert start(env={"PATH": "/usr/bin:/bin"}).ok("6 * 7").shown() == ["42"]


def test_without_a_toolchain_only_rust_cells_fail(start, tmp_path):
    kernel = start(env={"PATH": str(tmp_path), "CARGO_HOME": str(tmp_path)})
    assert "rustup.rs" in kernel.fails("1 + 1").reply["evalue"]
    kernel.ok("%load peterson")


def test_a_cell_runs_in_the_folder_of_its_notebook(start, tmp_path):
    (tmp_path / "Cargo.toml").write_text("[workspace]\n")
    (tmp_path / "notes.txt").write_text("beside the notebook")
    kernel = start(env={"TMPDIR": str(tmp_path)}, cwd=tmp_path)
    assert kernel.ok('std::fs::read_to_string("notes.txt")?').shown() == ['"beside the notebook"']


def test_with_no_cache_the_build_starts_outside_a_cargo_project_shows_progress_and_can_be_stopped(start, tmp_path):
    (tmp_path / "Cargo.toml").write_text("[workspace]\n")
    kernel = start(env={"XDG_CACHE_HOME": "/dev/null/cache", "TMPDIR": str(tmp_path)}, cwd=tmp_path)
    request = kernel.client.execute("1")
    lines = (message["content"].get("data", {}).get("text/plain", "") for message in kernel.messages(request))
    assert any(re.fullmatch(r"Compiling Weft .* \d+ s", line) for line in lines)
    family = psutil.Process(kernel.process.pid)
    assert eventually(lambda: is_compiling(family))
    kernel.manager.interrupt_kernel()
    assert kernel.result(request).reply["ename"] == "Interrupted"
