"""Order files, however they are given, and their replay."""

import gzip
import io

import pandas as pd
import pytest
import sojourn

READING = {"order": "Order", "queue": "Aisle", "service": 60, "switchover": 20}
TEXT = "Order,Aisle\n1,Kühl\n1,Dry\n2,Dry\n"

pytestmark = pytest.mark.filterwarnings("ignore::sojourn.SojournWarning")


@pytest.mark.parametrize(
    "source",
    [
        TEXT,
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        gzip.compress(TEXT.encode()),
        io.BytesIO(TEXT.encode()),
        pd.read_csv(io.StringIO(TEXT)),
        pd.read_csv(io.StringIO(TEXT), index_col="Order"),
    ],
    ids=["text", "UTF-16", "Windows-1252", "gzip", "open file", "DataFrame", "indexed"],
)
def test_reads_any_source(source):
    fit = sojourn.fit_orders(source, load=0.5, **READING)
    assert fit.orders == 2
    assert {queue["name"] for queue in fit.model["queues"]} == {"Kühl", "Dry"}


def test_reads_a_folder_and_names_a_missing_file(tmp_path):
    (tmp_path / "a.csv").write_text(TEXT)
    (tmp_path / "b.csv").write_text("Order,Aisle\n3,Dry\n")
    assert sojourn.fit_orders(tmp_path, load=0.5, **READING).files == ["a.csv", "b.csv"]
    assert sojourn.fit_orders(tmp_path.glob("*.csv"), load=0.5, **READING).orders == 3
    with pytest.raises(sojourn.InputError):
        sojourn.fit_orders(b"", load=0.5, **READING)
    with pytest.raises(FileNotFoundError, match="none.csv"):
        sojourn.fit_orders("none.csv", load=0.5, **READING)
    with pytest.raises(sojourn.InputError, match='queue is "Gang"'):
        sojourn.fit_orders(TEXT, load=0.5, **{**READING, "queue": "Gang"})


def test_replays_under_a_roster_from_a_file_or_a_frame(orders):
    fit = sojourn.fit_orders(orders, time="Placed", zone="Europe/Amsterdam", **READING)
    shift = {"days": "Mon-Fri", "start": "08:00", "end": "16:00", "pickers": 2}
    read = sojourn.read_roster("Days,Start,End,Pickers\nMon-Fri,08:00,16:00,2\n")
    shares = {
        sojourn.replay(fit.model, fit, roster=roster, target=200, replications=3).on_time.share
        for roster in ([shift], read, pd.DataFrame([shift]))
    }
    assert len(shares) == 1
    read.append(shift)
    more = sojourn.replay(fit.model, fit, roster=read, target=200, replications=3)
    assert more.on_time.share > shares.pop()
    times = more.order_times().to_frame()
    assert len(times) == fit.orders
    assert times["working_time_sojourn"].mean() == pytest.approx(more.working_time.sojourn.mean)
