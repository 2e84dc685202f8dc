"""Interrupts, threads, worker processes and memory."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sojourn
from distributed import Client, LocalCluster
from sojourn._engine import engine

LOADS = [0.2, 0.4, 0.6, 0.8]
MODELS = [sojourn.paper_model("a", load) for load in LOADS]
MEANS = [sojourn.solve(model).sojourn.mean for model in MODELS]

INTERRUPTED = """
import threading, sojourn
model = sojourn.paper_model("a")
kept = sojourn.solve(model)
threading.Timer(1, lambda: print("begun", flush=True)).start()
try:
    {}
except KeyboardInterrupt:
    print("stopped", kept.load, sojourn.solve(model).load)
"""


@pytest.mark.parametrize(
    "work",
    [
        "sojourn.simulate(model, batches=300_000_000)",
        "sojourn.sweep(lambda x: sojourn.simulate(model, batches=300_000_000), over=[1, 2])",
    ],
)
def test_stops_on_ctrl_c_and_goes_on(work):
    program = [sys.executable, "-W", "ignore", "-c", INTERRUPTED.format(work)]
    with subprocess.Popen(program, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "begun\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == "stopped 0.8 0.8\n"
            assert child.returncode == 0
        finally:
            child.kill()


def test_is_shared_by_threads():
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(lambda model: sojourn.solve(model).sojourn.mean, MODELS * 10))
            == MEANS * 10
        )


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_works_in_worker_processes(method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        solutions = pool.map_async(sojourn.solve, MODELS).get(60)
    assert [solution.sojourn.mean for solution in solutions] == MEANS


def test_spreads_a_study_over_a_dask_cluster():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        runs = client.gather(client.map(sojourn.simulate, MODELS, batches=200_000, seed=7))
        with pytest.raises(sojourn.InputError, match="load is 2") as caught:
            client.submit(sojourn.solve, {**MODELS[0], "load": 2}).result()
    assert caught.value.problems[0]["field"] == "load"
    assert [run.sojourn.mean for run in runs] == pytest.approx(MEANS, rel=0.05)
    assert runs[1].sojourn.mean == sojourn.simulate(MODELS[1], batches=200_000, seed=7).sojourn.mean


def test_pickles_a_result_with_its_file():
    fit = sojourn.fit_orders(
        "Order,Aisle\n1,A\n2,B\n", order="Order", queue="Aisle", service=1, switchover=1, load=0.5
    )
    assert pickle.loads(pickle.dumps(fit)).model == fit.model


def test_lets_go_of_results():
    before = engine()._v8.eval("sojourn.held.size")
    for _ in range(200):
        sojourn.solve(MODELS[0]).sojourn.cdf(3)
    assert engine()._v8.eval("sojourn.held.size") < before + 5


def test_copies_a_result_as_it_was_made_whatever_becomes_of_its_model():
    model = dict(MODELS[3])
    solution = sojourn.solve(model)
    model["load"] = 0.1
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.sojourn.quantile(0.9) == solution.sojourn.quantile(0.9)
    curves = pickle.loads(pickle.dumps(sojourn.sweep(lambda k: MODELS[k], over=[0, 1])))
    assert curves.series[0].values == pytest.approx(MEANS[:2])
    with pytest.raises(sojourn.InputError, match="made with a function"):
        curves.to_frame()
