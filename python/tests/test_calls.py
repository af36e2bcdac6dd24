"""These run the installed package, with the program that it carries."""

import functools
import gc
import math
import os
import pathlib
import signal
import subprocess
import sys
import time

import numpy as np
import pandas
import pytest
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg

import pcgsgrid

QUICK = {"offline": True, "precond": ["ilu0"], "solver": ["cg"]}


def laplacian(m):
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (m, m))
    return sp.kronsum(line, line).tocsr()


A = laplacian(12)
X = np.cos(np.arange(144.0))


def test_advice_has_x_and_a_page():
    advice = pcgsgrid.advise(A, A @ X, offline=True, budget=50)
    assert np.allclose(advice.x, X, rtol=0, atol=1e-8)
    assert advice.best.preconditioner == advice.best["preconditioner"] and advice.best.true_residual < 1e-8
    assert advice.best["title"] in repr(advice)
    shown = advice._repr_html_()
    assert shown.startswith("<iframe srcdoc=") and shown.count("<") == 2 and advice.best["title"] in shown


def test_a_complex_system_has_a_complex_x():
    a, x = A + 1j * sp.identity(144), X * (1 - 2j)
    assert np.allclose(pcgsgrid.advise(a, a @ x, offline=True, budget=50).x, x, rtol=0, atol=1e-7)


def test_no_advice_is_no_x():
    advice = pcgsgrid.advise([[1, -1], [-1, 1]], [1, 1], offline=True)
    assert advice.best is None and advice.x is None and "no solution" in advice.summary


def test_each_form_of_a_matrix_gives_the_same_cell(tmp_path):
    scipy.io.mmwrite(tmp_path / "a b.mtx", A)
    forms = {
        "csr": A,
        "array": sp.coo_array(A),
        "dok": A.todok(),
        "=dense/2": A.toarray(),
        "ints": A.astype(np.int8),
        "single": A.astype(np.float32).tocsc(),
        "path": tmp_path / "a b.mtx",
    }
    cells = pandas.DataFrame(pcgsgrid.run(forms, **QUICK).cells)
    assert list(cells.matrix) == list(forms)
    assert set(cells.status) == {"converged"} and cells.true_residual.nunique() == 1
    assert (cells.iterations.dtype, cells.true_error.dtype, cells.doubtful.dtype) == (np.int64, np.float64, bool)


def test_keywords_are_flags_and_side_data():
    run = pcgsgrid.run([A, "gen:jump:m=12"], max_iter=2, give_up=True, cell_timeout=90, trials=2, **QUICK)
    assert [(c["matrix"], c["status"], c["iterations"], c["trials"], c["score"]) for c in run.cells] == [
        ("A1", "maxiter", 2, 2, None),
        ("gen:jump:m=12", "maxiter", 2, 2, None),
    ]
    assert run.complete and "time limit 1m30s" in run.page

    def side(b, block, coords, fields):
        assert block == 2 and coords.shape == (72, 2) and list(np.bincount(fields)) == [100, 44]
        return scipy.sparse.linalg.spsolve(A, b)

    coords = np.arange(144.0).reshape(72, 2) ** 2
    (cell,) = pcgsgrid.run(pcgsgrid.System(A, A @ X, block=2), coords=coords, fields=[100, 44], python=side, offline=True).cells
    assert (cell["preconditioner"], cell["status"], cell["true_error"]) == ("side", "converged", None), cell["reason"]
    (exact,) = pcgsgrid.run(sp.diags(X + 2), pmat=sp.eye(144), **QUICK).cells
    assert exact["iterations"] > 5


def test_a_word_for_symmetric_is_not_taken_for_true():
    lower = [[2, 0], [1j, 2]]
    cells = pcgsgrid.run([pcgsgrid.System(lower, symmetric=word) for word in ("hermitian", "no", True)], **QUICK).cells
    assert [(c["nnz"], c["status"]) for c in cells] == [(4, "converged"), (3, "unavailable"), (4, "unavailable")]


def test_each_system_of_one_file_keeps_its_name(tmp_path):
    path = tmp_path / "a.npz"
    sp.save_npz(path, A)
    given = {"ones": path, "again": path, "own": pcgsgrid.System(path, X), "gone": "no/such.mtx", "long" * 99: A}
    cells = pcgsgrid.run(given, **QUICK).cells
    assert [(c["matrix"], c["true_error"] is None) for c in cells] == [("ones", False), ("own", True), ("gone", True), ("long" * 99, False)]


def test_b_is_never_dropped(tmp_path):
    assert pcgsgrid.run(A, X, rhs=None, **QUICK).cells[0]["true_error"] is None
    (tmp_path / "list").write_text("gen:jump:m=12\n")
    np.save(tmp_path / "b.npy", X)
    assert pcgsgrid.run(list=tmp_path / "list", rhs=tmp_path / "b.npy", **QUICK).cells[0]["true_error"] is None


def test_numbers_may_be_floats():
    assert pcgsgrid.run(A, block=2.0, max_iter=3e0, cell_timeout=math.inf, **QUICK).cells[0]["iterations"] == 3


def test_columns_without_names():
    functions = [lambda A: lambda r: r, lambda A: lambda r: 2 * r, functools.partial(scipy.sparse.linalg.gmres, restart=2)]
    program = [sys.executable, "-c", "import sys; print('1\\n' * int(sys.argv[1]), file=open(sys.argv[2], 'w'))", 144, "{x}"]
    cells = pcgsgrid.run(A, python=functions, exec=program, solver="cg", max_iter=40, offline=True).cells
    assert [c["preconditioner"] for c in cells[:3]] == ["lambda", "lambda2", "gmres"]
    assert [c["status"] for c in cells] == ["converged", "converged", "maxiter", "converged"] and cells[2]["iterations"] == 40


def test_a_quiet_advice_is_silent_and_may_write_x(tmp_path, capsys):
    pcgsgrid.advise(A, quiet=True, offline=True)
    assert capsys.readouterr().err == ""
    advice = pcgsgrid.advise(A, solution=tmp_path / "mine.mtx", offline=True)
    assert np.array_equal(advice.x, scipy.io.mmread(tmp_path / "mine.mtx").ravel())


@pytest.mark.parametrize(
    "keywords, message",
    [({"shard": "1/2"}, "only for the command"), ({"b": X, "rhs": X}, "not both"), ({"petsc": len}, "python="), ({"baseline": object()}, "a path")],
)
def test_a_keyword_that_cannot_be_followed_is_refused(keywords, message):
    with pytest.raises(TypeError, match=message):
        pcgsgrid.run(A, **keywords, **QUICK)


NOTEBOOK = """
import sys
import numpy as np, scipy.sparse.linalg, pcgsgrid
if sys.argv[1] == "plain":
    sys.modules["cloudpickle"] = None
else:
    import cloudpickle
A = scipy.sparse.diags([-1.0, 2.5, -1.0], [-1, 0, 1], (50, 50))
weight = 2.0
def damped(d, k=3): return d * weight if k == 0 else damped(d, k - 1)
def make(shift):
    def build(A):
        d = damped(A.diagonal()) + shift if shift else unset
        return lambda r: r / d
    if not shift:
        unset = 1
    return build
columns = {"closure": make(1), "exact": lambda A: scipy.sparse.linalg.splu(A.tocsc()), "theirs": scipy.sparse.linalg.cg}
run = pcgsgrid.run(A, python=columns, precond="jacobi", solver="cg", offline=True)
print([(c["preconditioner"], c["status"], c["iterations"]) for c in run.cells])
"""


@pytest.mark.parametrize("pickler", ["plain", "cloudpickle"])
def test_a_function_without_a_file_is_a_column(pickler):
    done = subprocess.run([sys.executable, "-c", NOTEBOOK, pickler], capture_output=True, text=True)
    steps = {"jacobi": 25, "closure": 25, "exact": 1, "theirs": 25}  # b = A·1 is symmetric, so it spans half the space
    assert done.stdout.strip() == str([(name, "converged", k) for name, k in steps.items()]), done.stderr


def test_a_kept_run_is_compared_with_the_last(tmp_path):
    def night(factor):
        return pcgsgrid.run(A, python={"own": lambda A, b: factor * np.ones(144)}, out=tmp_path, fail_on_regression=True, offline=True)

    assert not night(1).regressed
    worse = night(2)
    assert worse.regressed and worse.complete and worse.cells[0]["status"] == "superficial"
    assert math.isclose(worse.cells[0]["true_residual"], 1)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: pcgsgrid.run(A, precond="ilu7"), 'unknown preconditioner "ilu7"'),
        (lambda: pcgsgrid.run(A, max_iters=3), "^unknown flag: --max-iters$"),
        (lambda: pcgsgrid.run({"good": A, "wide": A[:5]}, **QUICK), "^wide: .*5×144"),
        (lambda: pcgsgrid.run("no/such.mtx", **QUICK), "no/such.mtx"),
        (lambda: pcgsgrid.advise(A, X[:7], offline=True), "7 values"),
        (lambda: pcgsgrid.advise(A * np.nan, offline=True), "NaN"),
    ],
)
def test_bad_input_raises_the_commands_message(call, message):
    with pytest.raises(pcgsgrid.GridError, match=message):
        call()


def test_progress_shows_and_the_files_go_with_the_result(capsys):
    run = pcgsgrid.run(A, **QUICK)
    assert "[1/1 cells]" in capsys.readouterr().err
    folder = run.folder
    assert (folder / "index.html").exists()
    del run
    gc.collect()
    assert not folder.exists()


WAITING = """
import os, time, pcgsgrid
def wait(A):
    with open("pids.new", "w") as file:
        print(os.getpid(), os.getppid(), file=file)
    os.rename("pids.new", "pids")
    time.sleep(1000)
pcgsgrid.run([[1.0]], python=wait, offline=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_an_interrupt_ends_the_child(tmp_path):
    (tmp_path / "tmp").mkdir()
    # A shell's background job inherits SIGINT as ignored, so Python would not raise it.
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n" + WAITING
    python = subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path / "tmp")}, stderr=subprocess.PIPE)
    while not (tmp_path / "pids").exists() and python.poll() is None:
        time.sleep(0.02)
    python.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in python.communicate(timeout=120)[1]
    assert not any(pathlib.Path("/proc", pid).exists() for pid in (tmp_path / "pids").read_text().split())
    assert not list((tmp_path / "tmp").iterdir())


def test_the_command_is_installed_too():
    done = subprocess.run([os.path.join(os.path.dirname(sys.executable), "grid"), "--version"], capture_output=True, text=True)
    assert done.stdout.startswith("grid version ")
