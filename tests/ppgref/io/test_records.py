"""Rows tagged by signal, JSON and Parquet."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import read_recording


@pytest.fixture
def rows(time_s, ppg, noise):
    """Time in ms, the PPG and three axes."""
    return np.c_[1_700_000_000_000 + np.rint(1000 * time_s), ppg, noise[:3].T].tolist()


def packets(rows, size=10):
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def check(recording, rows, has_accel=True):
    assert recording.rate_hz == 50
    assert_array_equal(recording.ppg[:, 0], np.array(rows)[:, 1])
    if has_accel:
        assert_allclose(recording.accel, np.array(rows)[:, 2:])


@pytest.mark.parametrize("header", ["", "time,sensor,a,b,c"])
@pytest.mark.parametrize("order", ["by time", "by signal"])
def test_tagged_rows(table, rows, header, order):
    lines = []
    for time, ppg, x, y, z in rows:
        lines += [f"{time:.0f},PPG,{ppg}", f"{time:.0f},ACC,{x},{y},{z}"]
    if order == "by signal":
        lines = lines[1::2] + lines[::2]
    check(read_recording(table(header, lines)), rows)


def test_a_column_of_labels_is_not_taken_for_tags(table, time_s, ppg):
    path = table("time,ppg,light", time_s, ppg, ["red"] * 500 + ["green"] * 500)
    assert_array_equal(read_recording(path).ppg, ppg[:, None])


def test_emotibit_packets(table, rows):
    lines = ["4990,1,1,RB,1,100,2023-11-14_22-13-20-1"]
    for packet in packets(rows, 4):
        time_ms = int(packet[-1][0] % 1e6)
        for index, tag in enumerate(("PG", "AX", "AY", "AZ"), start=1):
            lines.append(f"{time_ms},7,4,{tag},1,100," + ",".join(str(r[index]) for r in packet))
        lines.append(f"{time_ms - 9},8,1,EA,1,100,0.03")
    check(read_recording(table("", [*lines, "20060,9,4,PG,1,100,20"])), rows)


SHAPES = {
    "flat records": lambda rows: [
        {"t": t, "ppg": p, "acc_x": x, "acc_y": y, "acc_z": z} for t, p, x, y, z in rows
    ],
    "nested records": lambda rows: [
        {"time": t, "ppg": {"green": p}, "acc": {"x": x, "y": y, "z": z}} for t, p, x, y, z in rows
    ],
    "lists of channels": lambda rows: [
        {"time": t, "ppg": [p, 0], "accel": axes} for t, p, *axes in rows
    ],
    "packets": lambda rows: [
        {"time": part[-1][0], "ppg": [r[1] for r in part], "accel": [r[2:] for r in part]}
        for part in packets(rows, 4)
    ],
    "tagged records": lambda rows: [
        record
        for t, p, x, y, z in rows
        for record in (
            {"type": "ppg", "time": t, "value": p},
            {"type": "acc", "time": t, "x": x, "y": y, "z": z},
        )
    ],
    "records in records": lambda rows: [
        {
            "device": "watch",
            "ppg": [{"time": t, "value": p} for t, p, *_ in part],
            "acc": [{"time": t, "x": x, "y": y, "z": z} for t, _, x, y, z in part],
        }
        for part in packets(rows, 100)
    ],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("form", ["json", "jsonl", "wrapped", "parquet"])
def test_records(tmp_path, rows, shape, form):
    records = SHAPES[shape](rows)
    path = tmp_path / f"recording.{form}"
    if form == "parquet":
        pytest.importorskip("pyarrow")
        pd.DataFrame(records).to_parquet(path)
    elif form == "jsonl":
        path.write_text("\n".join(map(json.dumps, records)) + '\n{"time": 17')
    else:
        content = records if form == "json" else {"version": 2, "notes": [], "data": records}
        path.write_text(json.dumps(content, indent=1))
    check(read_recording(path), rows)


def test_named_arrays(tmp_path, ppg, noise, rows):
    content = {"fs": 50, "who": "me", "signals": {"ppg": list(ppg), "acc": noise[:3].tolist()}}
    (path := tmp_path / "a.json").write_text(json.dumps(content))
    check(read_recording(path), rows)


@pytest.mark.parametrize("orient", ["columns", "records", "split"])
def test_json_from_pandas(tmp_path, rows, orient):
    frame = pd.DataFrame(rows, columns=["time", "ppg", "acc_x", "acc_y", "acc_z"])
    frame.to_json(path := tmp_path / "a.json", orient=orient)
    check(read_recording(path), rows)


def test_dates_as_text_and_as_an_index(tmp_path, ppg, rows):
    pytest.importorskip("pyarrow")
    dates = pd.date_range("2024-03-05", periods=len(ppg), freq="20ms", tz="Europe/Paris")
    frame = pd.DataFrame({"ppg": ppg}, index=dates)
    frame.to_parquet(tmp_path / "a.parquet")
    frame.reset_index().to_json(tmp_path / "a.json", orient="records", date_format="iso")
    for name in ("a.parquet", "a.json"):
        recording = read_recording(tmp_path / name)
        check(recording, rows, has_accel=False)
        assert recording.start_s == dates[0].timestamp()


def test_tags_of_no_known_meaning(table, time_s, ppg, noise):
    values = np.c_[ppg, noise[0]].ravel()
    tags = ["Finger", "Aux"] * len(ppg)
    tags[100] = "FINGER."
    path = table("time,source,value", np.c_[time_s, time_s + 0.005].ravel(), tags, values)
    assert_array_equal(read_recording(path).ppg, ppg[:, None])
    path = table("time,state,value", time_s, ["good", "poor"] * 500, ppg)
    assert_array_equal(read_recording(path).ppg, ppg[:, None])


@pytest.mark.parametrize("name", ["sampleRate", "sampling_rate", "srate", "ppg_sample_rate"])
def test_a_sampling_rate_is_no_heart_rate(tmp_path, ppg, rows, name):
    (path := tmp_path / "a.json").write_text(json.dumps({name: 50, "ppg": list(ppg)}))
    check(read_recording(path), rows, has_accel=False)


@pytest.mark.parametrize("key", ["time", "id"])
def test_records_under_keys(tmp_path, rows, key):
    content = {f"{t:.0f}": {"ppg": ppg} for t, ppg, *_ in rows}
    if key == "id":
        content = {"log": {f"-N{t:.0f}x": {"time": t, "ppg": ppg} for t, ppg, *_ in rows}}
    (path := tmp_path / "a.json").write_text(json.dumps(content))
    check(read_recording(path), rows, has_accel=False)


def test_json_lines_below_a_comment_and_a_document_that_is_cut_short(tmp_path, rows, refusal):
    records = SHAPES["flat records"](rows)
    (path := tmp_path / "a.jsonl").write_text("\n".join(["// watch", *map(json.dumps, records)]))
    check(read_recording(path), rows)
    path.write_text(json.dumps({"ppg": [row[1] for row in rows]}, indent=1)[:-20])
    assert "cut short at line" in refusal(path)


def test_an_accelerometer_with_its_own_times_in_the_same_file(tmp_path, time_s, ppg):
    slow_s = time_s[::2]
    accel = {"time_s": list(slow_s), **{axis: list(np.sin(slow_s)) for axis in "xyz"}}
    content = {"ppg": {"time_s": list(time_s), "values": list(ppg)}, "acc": accel}
    (path := tmp_path / "a.json").write_text(json.dumps(content))
    assert any("`accel_file`" in note for note in read_recording(path).notes)
    assert_allclose(read_recording(path, accel_file=path).accel[:, 0], np.sin(time_s), atol=0.02)
