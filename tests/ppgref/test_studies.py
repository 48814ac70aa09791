"""From recordings to a study's table: `summary`, clock times, and commands on many files."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from typer.testing import CliRunner

import ppgref
from ppgref.cli import app, study
from ppgref.cli.messages import with_flags

RATE_HZ = 50
START = pd.Timestamp("2024-03-04T10:00:00+01:00")
COLUMNS = (
    "file time start_s end_s event hr_bpm answered irregular rmssd_ms sdnn_ms pnn50 lf_ms2 hf_ms2 "
    "used_share breaths_per_min"
)


def breathing_pulse(seconds=180, hr_bpm=72.0, breaths_per_min=15.0):
    """A PPG whose level, height and spacing follow the breath, and the times of its beats."""
    time_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    breath = np.sin(2 * np.pi * breaths_per_min / 60 * time_s)
    turns = np.cumsum(hr_bpm / 60 * (1 + 0.05 * breath)) / RATE_HZ
    wave = sum(np.sin(2 * np.pi * k * turns) * size for k, size in ((1, 1), (2, 0.45), (3, 0.15)))
    noise = np.random.default_rng(0).normal(0, 0.01, len(time_s))
    beats_s = np.interp(np.arange(1, int(turns[-1])), turns, time_s)
    return (1 + 0.1 * breath) * wave + 0.2 * breath + noise, beats_s


PPG, BEATS_S = breathing_pulse()
RMSSD_MS = 1000 * np.sqrt(np.mean(np.diff(BEATS_S, 2) ** 2))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, ppg=PPG, start=START):
    elapsed_s = np.arange(len(ppg)) / RATE_HZ
    time = elapsed_s if start is None else start + pd.to_timedelta(elapsed_s, "s")
    Path(name).parent.mkdir(exist_ok=True, parents=True)
    pd.DataFrame({"time": time, "ppg": ppg}).to_csv(
        name, index=False, date_format="%Y-%m-%dT%H:%M:%S.%f%z"
    )


def table_of(command, stdin=None):
    done = CliRunner().invoke(app, command.split(), input=stdin, catch_exceptions=False)
    return pd.read_csv(io.StringIO(done.stdout))


def refusal(command):
    error = CliRunner().invoke(app, command.split()).exception
    assert isinstance(error, ppgref.InputError)
    return with_flags(str(error))


def test_a_recording_gets_one_row_with_every_measure():
    save("a.csv")
    table = table_of("summary a.csv")
    assert list(table) == COLUMNS.split()
    (row,) = table.itertuples()
    assert (row.file, row.time, row.end_s) == ("a.csv", "2024-03-04T10:00:00.000+01:00", 180)
    assert row.hr_bpm == pytest.approx(72, abs=1)
    assert row.rmssd_ms == pytest.approx(RMSSD_MS, rel=0.15)
    assert row.breaths_per_min == pytest.approx(15, abs=0.5)
    assert row.hf_ms2 > 10 * row.lf_ms2


def test_the_function_takes_samples_recordings_and_files_alike():
    save("study/a.csv")
    of_samples = ppgref.summary(PPG, RATE_HZ, every_s=60)
    for given in (ppgref.read_recording("study/a.csv"), "study", [Path("study/a.csv")]):
        table = ppgref.summary(given, every_s=60)
        assert_allclose(table.select_dtypes(float), of_samples.select_dtypes(float), rtol=1e-3)
    assert table["time"].str[11:16].tolist() == ["10:00", "10:01", "10:02"]


@pytest.mark.parametrize(("hr_bpm", "breaths_per_min"), [(60, 6), (80, 22), (130, 44)])
def test_slow_and_fast_breathing(hr_bpm, breaths_per_min):
    ppg, _ = breathing_pulse(120, hr_bpm, breaths_per_min)
    found = ppgref.summary(ppg, RATE_HZ)["breaths_per_min"]
    assert_allclose(found, breaths_per_min, atol=1)


def slowly_swinging_pulse(wander_per_min):
    """Five minutes whose level and height swing about 6 times a minute, and whose spacing not."""
    time_s = np.arange(300 * RATE_HZ) / RATE_HZ
    swings_per_min = 6 + wander_per_min * np.sin(2 * np.pi * time_s / 170)
    swing = np.sin(2 * np.pi * np.cumsum(swings_per_min / 60) / RATE_HZ)
    beats_s = np.cumsum(np.random.default_rng(0).normal(0.8, 0.01, 400))
    turns = np.interp(time_s, beats_s - beats_s[0], np.arange(400))
    wave = np.sin(2 * np.pi * turns) + 0.45 * np.sin(4 * np.pi * turns)
    return (1 + 0.1 * swing) * wave + 0.5 * swing


@pytest.mark.parametrize(("wander_per_min", "expected"), [(1.2, np.nan), (0.0, 6)])
def test_the_vessels_waves_are_no_breaths_but_a_ventilators_are(wander_per_min, expected):
    found = ppgref.summary(slowly_swinging_pulse(wander_per_min), RATE_HZ, every_s=60)
    assert_allclose(found["breaths_per_min"], expected, atol=0.5)


def test_what_a_stretch_is_too_short_or_too_poor_for_is_empty():
    noisy = np.where(np.arange(len(PPG)) < 90 * RATE_HZ, PPG, np.random.default_rng(0).random(9000))
    events = pd.DataFrame({"start_s": [10, 10, 100, 500], "end_s": [15, 40, 180, 600], "event": ""})
    is_given = ppgref.summary(noisy, RATE_HZ, events=events).notna()
    assert is_given["hr_bpm"].tolist() == [False, True, False, False]
    assert is_given["rmssd_ms"].tolist() == [False, True, False, False]
    assert not is_given[["lf_ms2", "hf_ms2", "breaths_per_min"]].any(axis=None)


MS = int(1000 * START.timestamp())


@pytest.mark.parametrize(
    "text",
    [
        "start,end,event\n30,100,rest\n",
        "Start;End;Event\n30,0;100,0;rest\n",
        "start,end,event\n2024-03-04T09:00:30Z,2024-03-04T09:01:40Z,rest\n",
        "start,end,event\n10:00:30,10:01:40,rest\n",
        "Study,,\nStart date,4 March,\n,,\nstart,end,event\n30,100,rest\n",
        "sep=;\nstart;end;event\n30;100;rest\n",
        "```csv\nstart,end,event\n30,100,rest\n```\n",
        "start,end,event\n45355.4170138889,45355.4178240741,rest\n",  # a spreadsheet's days
        "start,end,event\ns,s,\n30,100,rest\n",
        "start,duration,event\n[min],[ms],-\n0.5,70000,rest\n",
        "start,end,event\nhh:mm:ss,hh:mm:ss,\n10:00:30,10:01:40,rest\n",
        "start (min),end (s),event\n0.5,100,rest\n",
        "start,end (ms),event\n30,100000,rest\n",
        f"start,end (ms),event\n{MS + 30_000},{MS + 100_000},rest\n",
        "onset\tduration\ttrial_type\n30\t70\trest\n",
        f"timestamp,session,status\n{MS + 30_000},rest,ENTER\n{MS + 100_000},rest,EXIT\n",
    ],
)
def test_events_however_they_are_written(text):
    save("a.csv")
    Path("events.csv").write_text(text)
    table = table_of("summary a.csv --events events.csv")
    assert table[["start_s", "end_s", "event"]].to_numpy().tolist() == [[30, 100, "rest"]]


def test_events_in_a_workbook_and_in_another_script():
    save("a.csv")
    events = pd.DataFrame(
        {"start": [0.5, 14.5], "end": [14.5, 29.5], "event": ["谰氮哄泵", "walk"]}
    )
    events.to_csv("events.csv", index=False)
    events.to_excel("events.xlsx", index=False)
    for name in ("events.csv", "events.xlsx"):
        table = table_of(f"summary a.csv --events {name}")
        assert (
            table[["start_s", "end_s", "event"]].to_numpy().tolist() == events.to_numpy().tolist()
        )


def test_each_recording_has_its_own_events_and_no_others():
    for person in ("s1", "s10"):
        save(f"study/{person}_ppg.csv")
    Path("study/s1_events.csv").write_text("start,end,event\n0,60,rest\n")
    done = CliRunner().invoke(app, ["summary", "study", "--events", "*_events.csv"])
    assert done.stdout.count("rest") == 1
    assert "s10_ppg.csv: There is no file" in done.stderr
    assert "not both" in refusal("summary study --events a.csv --every 60")


def test_names_stay_text_in_a_spreadsheet():
    save("=1+1.csv")
    Path("events.csv").write_text("start,end,event\n0,60,@SUM(A1)\n60,120,-30 deg\n")
    table = table_of("summary =1+1.csv --events events.csv")
    assert table["file"].tolist() == ["./=1+1.csv"] * 2
    assert table["event"].tolist() == ["'@SUM(A1)", "'-30 deg"]


@pytest.mark.parametrize(
    ("start", "second_row"),
    [
        (START, "2024-03-04T10:00:02.000+01:00"),
        (START.tz_localize(None), "2024-03-04T10:00:02.000"),
        (None, ""),
    ],
)
def test_windows_have_the_time_of_the_files_clock(start, second_row):
    save("a.csv", PPG[:1000], start)
    piped = table_of("predict - --live --rate 50", Path("a.csv").read_text())
    for table in (table_of("predict a.csv"), piped):
        assert list(table)[-1] == "time"
        assert table["time"].astype("string").fillna("")[1] == second_row


def test_beats_of_a_study_have_their_file_and_time():
    save("study/a.csv")
    save("study/b.csv")
    table = table_of("beats study --plot beats.png")
    assert list(table)[-2:] == ["file", "time"]
    elapsed_s = (pd.to_datetime(table["time"]) - START).dt.total_seconds()
    assert_allclose(elapsed_s, table["time_s"], atol=1e-3)
    assert Path("beats.png").stat().st_size


@pytest.mark.parametrize("per_second", [1, 1000])
def test_a_bare_list_of_intervals_has_a_variability(per_second):
    np.savetxt("list.txt", per_second * np.diff(BEATS_S), fmt="%.4f")
    assert_allclose(table_of("beats list.txt --summary")["rmssd_ms"], RMSSD_MS, atol=0.2)


@pytest.mark.parametrize("noise", [0, 30])
def test_a_wave_at_the_level_of_intervals_is_no_list_of_them(noise):
    wave = 700 + 100 * PPG[::2] + np.random.default_rng(0).normal(0, noise, len(PPG) // 2)
    np.savetxt("wave.txt", wave, fmt="%d")
    assert "--rate" in refusal("beats wave.txt --summary")


def test_each_recording_is_scored_against_its_own_reference():
    for person, hr_bpm in (("a", 60), ("b", 90)):
        ppg, beats_s = breathing_pulse(60, hr_bpm)
        save(f"study/{person}/ppg.csv", ppg, None)
        np.savetxt(f"study/{person}/ibi.csv", np.diff(beats_s), header="ibi", comments="")
    table = table_of("score study --reference ibi.csv --plot scores.svg")
    assert table["mae_bpm"].lt(1.5).tolist() == [True, True]
    assert str(Path("b/ppg.csv")) in Path("scores.svg").read_text()
    assert "One file cannot" in refusal("score study --reference study/a/ibi.csv")


def test_workers_change_nothing(monkeypatch):
    for person in "abc":
        save(f"study/{person}.csv", PPG[:2000])
    in_one_process = table_of("summary study")
    monkeypatch.setattr(study, "MANY_RECORDINGS", 2)
    pd.testing.assert_frame_equal(table_of("summary study"), in_one_process)
