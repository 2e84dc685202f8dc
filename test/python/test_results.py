"""Models in, and numbers, arrays, tables, figures and formulas out."""

import json
import math
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
import sojourn
import sympy


def test_matches_the_independent_reference(root):
    cases = json.loads((root / "test/fixtures/reference.json").read_text())
    assert len(cases) > 20
    for case in cases:
        assert sojourn.solve(case["model"]).sojourn.mean == pytest.approx(
            case["expected"]["mean"], rel=1e-9
        )


def test_takes_keys_in_snake_case_but_leaves_names_alone():
    queue = {"service": {"mean": np.float32(1), "second_moment": 2}, "switchover": Fraction(1, 2)}
    model = {
        "arrival_rate": 0.25,
        "time_unit": "minute",
        "queues": ({**queue, "name": "drop_off"}, {**queue, "name": "Kühl"}),
        "batches": [{"probability": 1, "counts": {"drop_off": np.int64(2), "Kühl": 1}}],
    }
    solution = sojourn.solve(model)
    assert solution.load == 0.75
    assert solution.model["timeUnit"] == "minute"
    assert solution.sojourn_of({"drop_off": 2, "Kühl": 1}).mean == pytest.approx(
        solution.sojourn.mean
    )


def test_gives_arrays_for_arrays(model):
    time = sojourn.solve(model).sojourn
    grid = np.array([[5.0, 10], [20, 40]])
    assert time.cdf(grid).shape == (2, 2)
    assert time.cdf(grid)[1, 0] == time.cdf(20) == time.cdf([20])[0]
    assert time.quantile(time.cdf(grid)) == pytest.approx(grid, rel=1e-5)
    assert sojourn.sweep(model, load=np.linspace(0.1, 0.9, 5)).axis.values[2] == 0.5


def test_keeps_an_infinite_mean(model):
    queues = [
        {**queue, "service": {"type": "pareto", "mean": 1, "shape": 1.5}}
        for queue in model["queues"]
    ]
    with pytest.warns(sojourn.SojournWarning):
        assert sojourn.solve({**model, "queues": queues}).sojourn.mean == math.inf


def test_gives_tables_as_frames(model):
    solution = sojourn.solve(model)
    assert solution.tables()[1]["Mean wait"].tolist() == [q.wait.mean for q in solution.queues]
    simulated = sojourn.simulate(model, batches=200_000, seed=3)
    row = simulated.to_frame().iloc[0]
    assert simulated.sojourn.mean_interval.low in row.tolist()
    assert "<table" in solution._repr_mimebundle_()["text/html"]
    assert repr(simulated.sojourn.mean_interval).startswith("Result(low=")
    with pytest.raises(AttributeError, match="no 'meen'. It has: .*mean"):
        _ = solution.sojourn.meen


def test_gives_the_papers_formula_to_sympy():
    formula = sojourn.closed_form(sojourn.pairs_model(load=0.5, service=1, switchover=1))
    values = dict(zip(sympy.symbols("rho b s"), (sympy.Rational(3, 10), 2, 5), strict=True))
    assert float(formula.to_sympy().subs(values)) == pytest.approx(formula.at(0.3, b=2, s=5))


def test_draws_with_plotly(model):
    curves = sojourn.sweep(model)
    solution = sojourn.solve(model)
    grid = sojourn.sweep_grid(
        lambda x, y: sojourn.pairs_model(load=x, service=1, switchover=y), x=[0.2, 0.6], y=[0.1, 1]
    )
    figures = [
        sojourn.plot_sweep(curves),
        sojourn.plot_distribution(solution, show="tail"),
        sojourn.plot_queues(solution),
        sojourn.plot_ring(model),
        sojourn.plot_grid(grid),
        sojourn.plot_trace(sojourn.trace(model)),
        sojourn.plot_sensitivity(sojourn.sensitivity(model)),
        sojourn.plot_formula(sojourn.boundary(model)),
    ]
    assert all(isinstance(figure, go.Figure) and figure.data for figure in figures)
    assert list(figures[0].data[0].y) == curves.series[0].values


def test_raises_the_engines_errors(model):
    with pytest.raises(sojourn.InputError, match="load is 1.5, so .* Use a load below 1") as caught:
        sojourn.solve({**model, "load": 1.5})
    assert caught.value.problems[0]["field"] == "load"
    with pytest.raises(ValueError, match="load is NaN"):
        sojourn.solve({**model, "load": math.nan})
    with pytest.raises(sojourn.InputError, match="cannot be given"):
        sojourn.solve({**model, "load": object()})


def test_warns_at_the_callers_line(model):
    with pytest.warns(sojourn.SojournWarning, match="short") as caught:
        sojourn.simulate({**model, "load": 0.97}, batches=1000)
    assert caught[0].filename == __file__


def test_calls_python_functions_which_may_call_the_engine(model):
    def with_load(load):
        return sojourn.with_load(model, load)

    curves = sojourn.sweep(with_load, over=[0.3, 0.6], measure=lambda answer: answer.sojourn.mean)
    assert curves.series[0].values[1] == pytest.approx(sojourn.solve(with_load(0.6)).sojourn.mean)
    with pytest.raises(ZeroDivisionError):
        sojourn.sweep(lambda x: with_load(1 / x), over=[2, 0])
    assert sojourn.solve(model).load == 0.8


def test_runs_the_guide(root, orders, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/guides/python.md").read_text(), re.S)
    (tmp_path / "orders.csv").write_bytes(orders.read_bytes())
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "guide"}
    for block in blocks:
        exec(block, names)
    assert names["cheapest"].picker_hours == 70


def test_refuses_what_it_would_misread(model):
    time = sojourn.solve(model).sojourn
    with pytest.raises(sojourn.InputError, match="durations cannot be given"):
        time.cdf(np.array([5], "timedelta64[ns]"))
    with pytest.raises(sojourn.InputError, match="timeUnit is given twice"):
        sojourn.solve({**model, "timeUnit": "hour", "time_unit": "minute"})
    with pytest.raises(AttributeError, match="cannot be set"):
        time.mean = 3
    with pytest.raises(TypeError, match="to_dict"):
        list(time)


def test_keeps_a_series_index_and_gives_durations_as_dicts(model):
    shares = sojourn.solve(model).sojourn.cdf(pd.Series([5, 50], index=["soon", "late"]))
    assert shares["soon"] < shares["late"]
    assert sojourn.exponential(2) == {"type": "exponential", "mean": 2}


def test_follows_a_policy_in_python(model):
    model = {**model, "queues": [{"service": 1, "switchover": 0.5}] * 3}
    orders = [{"time": k / 3, "counts": [1, k % 2, 1]} for k in range(12)]
    newest = sojourn.replay(
        model, orders, policy={"next": lambda waiting, view: waiting[-1]}, replications=2
    )
    built_in = sojourn.replay({**model, "service_order": "last-come"}, orders)
    assert newest.sojourn.variance == pytest.approx(built_in.sojourn.variance)
    assert newest.sojourn.variance != pytest.approx(sojourn.replay(model, orders).sojourn.variance)
