"""Exceptions, signals, threads and processes."""

import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest
from toys import Nim, made_up, same, walk_root, walk_step

import pleach

# More than any test will wait for.
ENDLESS = 10**8
BOARDS = [pleach.Hex(7)] * 6

# Each makes a search, the function that it needs, and the limit of a short run.
ASKING = {
    "Forest": lambda threads: (pleach.Forest(BOARDS, threads=threads, seed=1), made_up, 20),
    "own game": lambda threads: (
        pleach.Forest([Nim(99)] * 6, threads=threads, seed=1),
        made_up,
        20,
    ),
    "Planner": lambda threads: (
        pleach.Planner(walk_root(9, 7), threads=threads, seed=1),
        walk_step,
        20,
    ),
    "SelfPlay": lambda threads: (
        pleach.SelfPlay(BOARDS, playouts=4, threads=threads, seed=1),
        made_up,
        8,
    ),
}
each_asking = pytest.mark.parametrize("make", ASKING.values(), ids=ASKING)


class Own(BaseException):
    pass


def failing(function, call, error):
    calls = itertools.count()

    def the_callback(*arguments):
        if next(calls) == call:
            raise error
        return function(*arguments)

    return the_callback


def comes_back(error, run):
    with pytest.raises(type(error)) as caught:
        run()
    frames = traceback.extract_tb(caught.value.__traceback__)
    return caught.value is error and frames[-1].name == "the_callback"


@each_asking
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("error", [Own(), KeyboardInterrupt(), StopIteration()], ids=repr)
def test_a_callbacks_exception_comes_back_and_nothing_is_lost(make, threads, error):
    (search, function, limit), (whole, _, _) = make(threads), make(threads)
    assert comes_back(error, lambda: search.run(failing(function, 5, error), limit))
    if isinstance(search, pleach.SelfPlay):
        assert search.run(function, limit).ends == whole.run(function, limit).ends
    else:
        assert same(search.run(function), whole.run(function, limit))


@pytest.mark.parametrize("method", ["turn", "legal_moves", "play", "rewards"])
@pytest.mark.parametrize("call", [1, 2, 9])
def test_a_games_exception_comes_back_and_the_search_goes_on(method, call, capfd):
    def game():
        return type("Failing", (Nim,), {method: failing(getattr(Nim, method), call, error)})(10)

    error = Own()
    search = pleach.Search(game(), seed=1)
    assert comes_back(error, lambda: search.run(1000))
    assert search.run(10_000).best_move == 2
    if (method, call) == ("legal_moves", 1):
        assert comes_back(error, lambda: pleach.Forest([game()]))
        return
    forest, whole = (pleach.Forest([position], pleach.Puct()) for position in (game(), Nim(10)))
    assert comes_back(error, lambda: forest.run(made_up, 300))
    assert same(forest.run(made_up), whole.run(made_up, 300))
    assert capfd.readouterr().err == ""


def test_an_exception_in_progress_comes_back():
    search, error = pleach.Search(pleach.Hex()), Own()
    assert comes_back(error, lambda: search.run(ENDLESS, progress=failing(print, 0, error)))
    assert search.run(100).playouts == 100


@each_asking
def test_a_callback_cannot_use_its_own_search_but_may_use_another(make):
    (search, function, limit), refused = make(2), []

    def meddling(*batch):
        with pytest.raises(RuntimeError, match="is running"):
            search.run(function, limit)
        for name, arguments in [("advance", [[-1] * len(BOARDS)]), ("tree", [0])]:
            if isinstance(search, pleach.Forest):
                with pytest.raises(RuntimeError, match="is running"):
                    getattr(search, name)(*arguments)
        refused.append(pleach.plan(walk_root(2, 4), walk_step, 2, threads=2).visits.sum())
        return function(*batch)

    search.run(meddling, limit)
    assert set(refused) == {4}


def test_a_game_cannot_use_its_own_search():
    class Meddling(Nim):
        def rewards(self):
            return search.tree()

    search = pleach.Search(Meddling(5))
    with pytest.raises(RuntimeError, match="is running"):
        search.run(10)


def test_a_callback_is_called_on_the_callers_thread():
    threads = set()

    def evaluate(*batch):
        threads.add(threading.get_ident())
        return made_up(*batch)

    pleach.Forest(BOARDS, threads=3).run(evaluate, 100)
    assert threads == {threading.get_ident()}


LONG_RUNS = {
    "Search": lambda: pleach.Search(pleach.Go(), threads=2).run(ENDLESS),
    "Search of one thread": lambda: pleach.Search(pleach.Hex(), threads=1).run(ENDLESS),
    "own game": lambda: pleach.Search(Nim(5)).run(10**12),
    "Player": lambda: pleach.Player().choose(pleach.Go(), ENDLESS),
    "solve": lambda: pleach.solve(pleach.SameGame(), ENDLESS),
    "Forest with no need of its network": lambda: pleach.Forest([Nim(1)] * 99).run(
        made_up, ENDLESS
    ),
    "plan": lambda: pleach.plan(walk_root(*[2] * 99), walk_step, ENDLESS, threads=2),
    "SelfPlay": lambda: pleach.SelfPlay(BOARDS, playouts=99, threads=2).run(made_up, ENDLESS),
}


@pytest.mark.parametrize("run", LONG_RUNS.values(), ids=LONG_RUNS)
def test_another_thread_runs_and_its_ctrl_c_ends_a_run(run):
    # A job that a shell starts in the background ignores the signal, and would search for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        run()
    timer.join()


def test_the_interpreters_lock_is_released():
    """With so long an interval, Python would never hand the lock over by itself."""
    search, before = pleach.Search(pleach.Hex(), threads=1), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            run = pool.submit(search.run, ENDLESS, time=60)
            while not run.done():
                search.stop()
                threading.Event().wait(0.01)
            assert run.result().stopped_by == "interrupt"
    finally:
        sys.setswitchinterval(before)


def test_threads_may_search_at_once():
    def work(_):
        return pleach.Forest(BOARDS, threads=2, seed=1).run(made_up, 50)

    with ThreadPoolExecutor(4) as pool:
        assert all(same(result, work(0)) for result in pool.map(work, range(12)))


@each_asking
def test_a_search_says_that_it_cannot_be_pickled(make):
    with pytest.raises(TypeError, match="pickle"):
        pickle.dumps(make(1)[0])


def printed_by(code):
    head = "import os, threading, numpy as np, pleach\n"
    head += "def zeros(_, legal): return np.zeros(legal.shape), np.zeros(len(legal))\n"
    command = [sys.executable, "-W", "ignore", "-c", head + code]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_searches_work_after_fork():
    code = """
search = pleach.Search(pleach.Hex(), threads=3)
forest = pleach.Forest([pleach.Hex(5)] * 6, threads=3)
def work():
    fresh = pleach.Search(pleach.Othello(), threads=2).run(2000)
    visits = forest.run(zeros, 10).visits.sum()
    print(search.run(2000).playouts, fresh.playouts, visits, flush=True)
work()
for _ in range(3):
    if (child := os.fork()) == 0:
        work()
        raise SystemExit
    assert os.waitpid(child, 0)[1] == 0
work()
"""
    assert printed_by(code) == ["2000", "2000", "60"] + ["2000", "2000", "120"] * 4


def test_a_fork_during_another_threads_run():
    code = """
busy, begun = pleach.Search(pleach.Hex(), threads=2), threading.Event()
options = {"time": 100, "progress": lambda _: begun.set()}
(thread := threading.Thread(target=busy.run, kwargs=options)).start()
begun.wait()
for _ in range(20):
    if (child := os.fork()) == 0:
        try:
            busy.run(10)
        except RuntimeError:
            print(pleach.Search(pleach.Hex(), threads=2).run(500).playouts, flush=True)
        raise SystemExit
    assert os.waitpid(child, 0)[1] == 0
busy.stop()
"""
    assert printed_by(code) == ["500"] * 20


def test_the_interpreter_may_end_during_a_daemon_threads_run():
    code = """
begun = threading.Semaphore(0)
def show(_): begun.release()
forest = pleach.Forest([pleach.Hex()] * 64, threads=2)
for run, arguments in (pleach.Search(pleach.Hex()).run, [10**9]), (forest.run, [zeros, 10**5]):
    threading.Thread(target=run, args=arguments, kwargs={"progress": show}, daemon=True).start()
for _ in range(4): begun.acquire()
print("end")
"""
    assert printed_by(code) == ["end"]
