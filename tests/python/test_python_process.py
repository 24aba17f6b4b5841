"""The package and its process: signals, threads, forks, ranks, leaks, and the C header."""
import ctypes
import gc
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lobatto
from conftest import ROOT, uses_mpich
from lobatto import _library
from python_cases import cooling, environment, pipe, python

HEADER = ROOT / "core/api/lobatto.h"


def test_the_declarations_are_those_of_the_header(tmp_path):
    def letter(declaration):
        if re.match(r"\s*const char \*\w*$", declaration):
            return "s"
        if "*" in declaration:
            return "p"
        return {"void": "-", "double": "d", "size_t": "z"}.get(declaration.split()[0], "i")

    code = re.sub(r"/\*.*?\*/", "", HEADER.read_text(), flags=re.S)
    code = re.sub(r"\w+ \(\*\w+\)\([^)]*\)", "void *function", code)
    for name, signature in _library.SIGNATURES.items():
        result, arguments = re.search(rf"^(.*)\blobatto_{name}\(([^)]*)\);", code, re.M).groups()
        parts = [result.strip(), *(arguments.split(",") if arguments != "void" else [])]
        assert "".join(map(letter, parts)) == signature, name
    checks = [f"offsetof(Lobatto{kind.__name__}, {name}) == {getattr(kind, name).offset} && "
              f"sizeof(((Lobatto{kind.__name__} *)0)->{name}) == {getattr(kind, name).size}"
              for kind in ctypes.Structure.__subclasses__() if kind.__module__ == _library.__name__
              for name, _ in kind._fields_]
    checks += [f"LOBATTO_{name} == {value}" for name, value in vars(_library).items()
               if name.isupper() and isinstance(value, int) and name != "API_MINOR"]
    assert len(checks) > 70
    subprocess.run(["cc", "-fsyntax-only", "-include", HEADER, "-xc", "-"], text=True, check=True,
                   input="".join(f'_Static_assert({check}, "{check}");\n' for check in checks))


def test_ctrl_c_stops_a_long_solve_which_can_then_go_on(tmp_path):
    program = """if True:
        import math, lobatto, python_cases
        run = lobatto.Simulation(python_cases.cooling(), DT=-1e-7, FINTIME=100,
                                 log=lambda text: print("under way", flush=True))
        try:
            run.solve()
        except KeyboardInterrupt:
            steps = run.step_count
        run.step()
        assert run.step_count == steps + 1
        assert abs(run.measure("middle.temp") - math.exp(-math.pi**2 / 10 * run.time)) < 1e-5
        print(lobatto.solve(python_cases.slab()).verdict)"""
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, env=environment(),
                          text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        try:
            assert child.stdout.readline() == "under way\n"
            child.send_signal(signal.SIGINT)
            output, complaints = child.communicate(timeout=60)
        finally:
            child.kill()
    assert (child.returncode, complaints) == (0, "") and output.endswith("Verdict: ok\n")


def test_a_steady_solve_is_stopped_within_an_iteration(monkeypatch):
    """The function is called for each product of the Krylov method."""
    monkeypatch.setenv("LOBATTO_FACTOR_MB", "0")
    case = pipe()
    case.equation(advection=True)
    case.refine()
    calls = []

    def force(ux):
        calls.append(None)
        if len(calls) == interruption:
            signal.raise_signal(signal.SIGINT)
        return 0, 0

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        for interruption in (0, 50):
            with lobatto.Simulation(case, log=lambda text: ends.append(len(calls))) as run:
                calls, ends = [], []
                run.on_source("velocity", force)
                if not interruption:
                    run.solve()
                    iteration_end = min(end for end in ends if end > 50)
                    continue
                with pytest.raises(KeyboardInterrupt):
                    run.solve()
                assert len(calls) < iteration_end
                assert run.solve().mean("shear") == pytest.approx(0.6, 1e-4)
    finally:
        signal.signal(signal.SIGINT, before)


def test_what_any_handler_raises_comes_out_and_the_handlers_are_put_back():
    def ring(number, frame):
        raise TimeoutError

    before = signal.getsignal(signal.SIGINT), signal.signal(signal.SIGALRM, ring)
    try:
        with lobatto.Simulation(cooling(), DT=-1e-7) as run, pytest.raises(TimeoutError):
            run.on_source("temperature", lambda x: 0 * x)
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            run.solve()
        assert signal.getsignal(signal.SIGINT) is before[0]
        assert signal.getsignal(signal.SIGALRM) is ring
    finally:
        signal.signal(signal.SIGALRM, before[1])


def test_an_interrupt_at_any_moment_leaves_a_loop_able_to_go_on():
    gc.collect()  # Python drops an exception that is raised within a finalizer
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with lobatto.Simulation(cooling(), DT=-1e-7) as run:
            for delay in np.random.default_rng(5).uniform(1e-5, 3e-4, 300):
                with pytest.raises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_REAL, delay)
                    while True:
                        run.step()
                        run.measure("middle.temp")
                assert signal.getsignal(signal.SIGALRM) is signal.default_int_handler
            with ThreadPoolExecutor(1) as pool:
                value = pool.submit(run.measure, "middle.temp").result(60)
            assert value == pytest.approx(np.exp(-np.pi**2 / 10 * run.time))
    finally:
        signal.signal(signal.SIGALRM, before)


def test_threads_solve_side_by_side_and_share_a_result():
    viscosities = np.linspace(0.1, 2, 12)
    case = pipe()
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda value: lobatto.solve(case, VISCOS=value), viscosities))
        shared = list(pool.map(lambda k: results[0].mean(f"{k}*ux"), range(100)))
    assert np.allclose([result.mean("shear") for result in results], 2 * viscosities, 1e-5)
    assert np.allclose(shared, np.arange(100) / 2, 1e-6)


def test_forks_and_pools(tmp_path):
    (tmp_path / "pool.py").write_text("""if True:
        import multiprocessing, os, sys, lobatto, python_cases

        def shear(case, viscosity):
            return lobatto.solve(case, VISCOS=viscosity).mean("shear")

        if __name__ == "__main__":
            case = python_cases.pipe()
            python_cases.cooling().save("held")
            run = lobatto.Simulation("held")
            run.step()
            state, files = run.state(), sorted(os.listdir())
            for method in ("fork", "spawn"):
                with multiprocessing.get_context(method).Pool(1) as pool:
                    print(*(round(each, 4) for each in pool.starmap(shear, [(case, 1), (case, 2)])))
                    for call, argument in ((lobatto.solve, case), (lobatto.solve, "held")):
                        try:
                            pool.apply(call, [argument])
                        except Exception as error:
                            print(error)
            sys.stdout.flush()
            if os.fork() == 0:
                print(round(state.mean("1"), 4))
                try:
                    run.step()
                except lobatto.InputError as error:
                    sys.exit(print(error))
            os.wait()
            assert sorted(os.listdir()) == files
            print(run.solve().verdict)""")
    lines = python(tmp_path / "pool.py", tmp_path).splitlines()
    expected = ["2.0 4.0", "cannot be pickled", "held"] * 2
    expected += ["1.0", "forked process", "Verdict: ok"]
    assert len(lines) == len(expected) and all(map(str.__contains__, lines, expected)), lines


@pytest.mark.skipif(uses_mpich(), reason="Debian's mpi4py is built for Open MPI")
def test_on_communicators(tmp_path):
    program = """if True:
        import numpy as np, lobatto, python_cases
        from mpi4py import MPI
        world = MPI.COMM_WORLD
        pair = world.Split(world.rank == 0)
        conductivity = 0.1 * pair.size
        with lobatto.Simulation(python_cases.cooling(), comm=pair, CONDUCT=conductivity) as run:
            assert pair.allreduce(len(run.elements)) == 4 and len(run["x"]) == 4 // pair.size
            result = run.solve()
        exact = np.exp(-np.pi**2 * conductivity / 4) * np.sin(np.pi * result["x"])
        assert len(exact) == 4 and abs(result["temperature"] - exact).max() < 1e-5

        with lobatto.Simulation(python_cases.slab(), comm=world) as run:
            run.on_source("temperature", lambda: 1 / (world.rank - 1))
            try:
                run.solve()
            except Exception as error:
                kinds = world.gather(type(error).__name__)
        left_open = lobatto.Simulation(python_cases.slab(), comm=world)
        left_open.step()
        if world.rank == 0:
            print(*kinds)
        MPI.Finalize()"""
    printed = python(program, tmp_path, ["mpiexec", "-n", "3"])
    assert printed == "RunError ZeroDivisionError RunError\n"


def test_solves_leave_nothing_behind_and_start_no_mpi(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    program = """if True:
        import ctypes, gc, os, lobatto, python_cases

        class Heap(ctypes.Structure):
            _fields_ = [("counts", ctypes.c_size_t * 10)]

        def held():
            libc = ctypes.CDLL(None)
            libc.mallinfo2.restype = Heap
            counts = libc.mallinfo2().counts
            return counts[4] + counts[7], len(os.listdir("/proc/self/fd"))

        def work(times):
            for _ in range(times):
                case = python_cases.pipe()
                case.mesh()
                lobatto.solve(case).integrate("shear", "top")
                lobatto.solve("case").probe((1, 0.5))
                try:
                    lobatto.solve(case, NORDER=99)
                except lobatto.InputError:
                    pass

        python_cases.slab().save("case")
        gc.disable()  # large arrays must not wait for it
        work(20)
        before = held()
        work(30)
        started = ctypes.c_int()
        lobatto._library.load().MPI_Initialized(ctypes.byref(started))
        print((held()[0] - before[0]) // 30, held()[1] - before[1], started.value)"""
    grown, descriptors, started = map(int, python(program, tmp_path).split())
    assert grown < 500 and descriptors == started == 0
    assert not list((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize("path", [["tools"], ["python"], ["tools", "python"], ["python", "tools"]],
                         ids="+".join)
def test_the_released_modules_and_the_package_share_a_name(path, tmp_path):
    program = """if True:
        import lobatto.mesh, lobatto.moving, lobatto.validation
        from lobatto import results, session
        from lobatto.session import Session, Condition, by_side
        assert "liblobatto" not in open("/proc/self/maps").read()
        from lobatto import *
        assert open is not lobatto.open
        case = Builder()
        case.run("equation unsteady off flow off heat on; box 0,1 0,1; bc all TEMP 7; save case")
        solve("case")
        print(results.read_dump("case.fld")["T"].mean().round(6), lobatto.open("case").verdict)"""
    assert python(program, tmp_path, path=[ROOT / each for each in path]) == "7.0 Verdict: ok\n"


def test_a_missing_library_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("LOBATTO_LIBRARY", str(tmp_path / "absent.so"))
    program = "import lobatto\ntry: lobatto.Builder()\nexcept lobatto.Error as error: print(error)"
    assert re.search("absent.so.*run make", python(program, tmp_path))
