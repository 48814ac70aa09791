"""Recordings that are saved as several files."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppgref import find_recordings, read_recording
from ppgref.io.sessions import survey

START_S = 1_700_000_000


def sway(time_s):
    """Three slow axes (samples, 3), which show any error of alignment."""
    return np.sin(2 * np.pi * np.outer(time_s, [0.5, 0.7, 0.9])).round(4)


def write(path, header, *columns, separator=","):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    path.write_text("\n".join([header, *rows]) + "\n")
    return path


@pytest.fixture
def e4(tmp_path, pulse):
    """An Empatica E4's export, whose accelerometer starts 2 s before the PPG."""
    folder = tmp_path / "session"
    write(folder / "BVP.csv", f"{START_S}.00\n64.000000", pulse(np.arange(1280) / 64))
    heading = ", ".join([f"{START_S - 2}.000000"] * 3) + "\n32.000000, 32.000000, 32.000000"
    write(folder / "ACC.csv", heading, *sway(np.arange(800) / 32 - 2).T)
    write(folder / "HR.csv", f"{START_S + 10}.00\n1.000000", [72.0] * 10)
    (folder / "info.txt").write_text("The first row is the initial time of the session.")
    (folder / "tags.csv").touch()
    return folder


@pytest.mark.parametrize("given", ["file", "folder", "zip", "files"])
def test_a_session_however_it_is_given(e4, given):
    path = {
        "file": e4 / "BVP.csv",
        "folder": e4,
        "zip": shutil.make_archive(e4, "zip", e4.parent, e4.name),
        "files": [e4 / "ACC.csv", e4 / "BVP.csv"],
    }[given]
    recording = read_recording(path)
    assert (recording.rate_hz, recording.start_s) == (64, START_S)
    assert_allclose(recording.accel, sway(np.arange(1280) / 64), atol=0.01)
    assert any("ACC.csv" in note for note in recording.notes)


def test_the_accelerometer_can_be_left_out_and_is_never_the_ppg(e4, refusal):
    assert read_recording(e4, accel="none").accel is None
    assert "give 'BVP.csv'" in refusal(e4 / "ACC.csv")


def test_a_damaged_companion_is_reported_and_costs_no_ppg(e4, refusal):
    (e4 / "ACC.csv").write_text("")
    recording = read_recording(e4)
    assert recording.accel is None
    assert "'ACC.csv' cannot be used" in recording.notes[-1]
    assert "is empty" in refusal(e4, accel_file=e4 / "ACC.csv")


def polar_file(path, names, time_s, values, phone_delay_s):
    phone = np.datetime64(START_S, "s") + ((time_s + phone_delay_s) * 1000).astype("m8[ms]")
    sensor_ns = 704_000_000_000_000_000 + (time_s * 1e9).astype(int)
    header = f"Phone timestamp;sensor timestamp [ns];{names}"
    return write(path, header, phone, sensor_ns, *values, separator=";")


def test_polar_files_are_aligned_by_the_sensors_timer(tmp_path, pulse):
    ppg_s, accel_s = np.arange(1100) / 55, 3 + np.arange(1040) / 52
    channels = [pulse(ppg_s), pulse(ppg_s) + 500, np.arange(1100) % 7]
    names = "channel 0;channel 1;ambient"
    path = polar_file(tmp_path / "Sense_A1_20231114_221320_PPG.txt", names, ppg_s, channels, 0)
    for name in ("Sense_A1_20231114_221323_ACC.txt", "Sense_B2_20231114_221320_ACC.txt"):
        axes = sway(accel_s).T * (1 if "A1" in name else -1)
        polar_file(tmp_path / name, "X [mg];Y [mg];Z [mg]", accel_s, axes, 0.4)
    recording = read_recording(path)
    assert recording.ppg.shape == (1100, 2)
    assert np.isnan(recording.accel[:160]).all()
    assert_allclose(recording.accel[166:], sway(ppg_s[166:]), atol=0.01)


@pytest.mark.parametrize("name", ["s2_acc.csv", "s1_20240102_090000_acc.csv", "s1_gyro.csv"])
def test_another_sessions_file_is_no_companion(tmp_path, time_s, ppg, name):
    write(tmp_path / name, "time_s,x,y,z", time_s, *sway(time_s).T)
    for ppg_name in ("s1_ppg.csv", "s1_20240101_090000_ppg.csv"):
        path = write(tmp_path / ppg_name, "time_s,ppg", time_s, ppg)
        assert read_recording(path).accel is None


def test_a_named_accelerometer_file(tmp_path, time_s, ppg, refusal):
    path = write(tmp_path / "watch.csv", "time,ppg", START_S + time_s, ppg)
    bare = write(tmp_path / "motion.csv", "a,b,c", *sway(np.arange(2000) / 100).T)
    assert "`accel_rate_hz`" in refusal(path, accel_file=bare)
    recording = read_recording(path, accel_file=bare, accel_rate_hz=100)
    assert_allclose(recording.accel[1:], sway(time_s[1:]), atol=0.01)
    later = write(tmp_path / "later.csv", "time,x,y,z", START_S + 900 + time_s, *sway(time_s).T)
    assert "do not overlap" in refusal(path, accel_file=later)


def test_emotibit_files_of_one_signal_each(tmp_path, pulse):
    time_s = np.arange(500) / 25
    signals = {"PG": pulse(time_s), "PI": pulse(time_s) * 9, "EA": time_s % 1, "HR": time_s + 60}
    signals |= dict(zip(("AX", "AY", "AZ"), sway(time_s).T, strict=True))
    for tag, values in signals.items():
        header = f"LocalTimestamp,EmotiBitTimestamp,PacketNumber,DataLength,TypeTag,{tag}"
        times = START_S + time_s, (5000 + 1000 * time_s).round()
        packets = np.arange(500) // 3 * 17, [3] * 500, [tag] * 500
        write(tmp_path / f"2023-11-14_22-13-20-1_{tag}.csv", header, *times, *packets, values)
    recording = read_recording(tmp_path)
    assert recording.rate_hz == 25
    assert_array_equal(recording.ppg, np.c_[signals["PG"], signals["PI"]])
    assert_allclose(recording.accel, sway(time_s), atol=0.01)


def test_every_file_of_a_study_is_accounted_for(tmp_path, time_s, ppg, refusal):
    deep = "/".join("abcdefgh") + "/ppg.csv"
    recordings = [deep, "b/hr_walk.csv", "b/rest.csv", "b/s1_resp.csv"]
    for name in recordings:
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        write(tmp_path / name, "time_s,ppg", time_s, ppg)
    write(tmp_path / "b/rest_acc.csv", "time_s,x,y,z", time_s, *sway(time_s).T)
    (tmp_path / "b/rest.json").write_text('{"operator": "A"}')
    (tmp_path / "b/markers.csv").write_text("start,end,event\n0,10,rest\n10,20,walk\n")
    (tmp_path / "b/.hidden").write_text("1")
    (tmp_path / "README.md").write_text("Two people.")

    study = survey([tmp_path])
    assert study.recordings == [[tmp_path / name] for name in recordings]
    assert study.companions[tmp_path / "b/rest_acc.csv"] == tmp_path / "b/rest.csv"
    accounted = [*(files[0] for files in study.recordings), *study.companions, *study.skipped]
    assert sorted(accounted) == sorted(filter(Path.is_file, tmp_path.rglob("*")))
    assert "3 recordings" in refusal(tmp_path / "b")


@pytest.mark.parametrize(
    "names", [("t+30.csv", "t-30.csv"), ("ppg(1).csv", "ppg1.csv"), ("Green.csv", "Red.csv")]
)
def test_names_alone_merge_no_recordings(tmp_path, time_s, pulse, names):
    for name, speed in zip(names, (1, 1.4), strict=True):
        write(tmp_path / name, "time_s,ppg", time_s, pulse(speed * time_s))
    assert len(find_recordings([tmp_path])) == 2


def test_a_file_is_read_once_whatever_links_lead_to_it(tmp_path, time_s, ppg):
    write(tmp_path / "a.csv", "time_s,ppg", time_s, ppg)
    (tmp_path / "b.csv").symlink_to("a.csv")
    (tmp_path / "loop").symlink_to(".")
    assert find_recordings([tmp_path, tmp_path / "a.csv"]) == [[tmp_path / "a.csv"]]


@pytest.mark.parametrize(
    ("ppg_name", "accel_name"),
    [
        ("A1-PPGData.txt", "A1-ACCData.txt"),
        ("rawppg.csv", "acc_data.csv"),
        ("s1_ppg_50hz.csv", "s1_acc_25Hz.csv"),
        ("ppg.csv", "imu.csv"),
    ],
)
def test_names_may_differ_in_what_says_nothing_of_the_session(
    tmp_path, time_s, ppg, ppg_name, accel_name
):
    path = write(tmp_path / ppg_name, "time_s,ppg", time_s, ppg)
    write(tmp_path / accel_name, "time_s,x,y,z", time_s[::2], *sway(time_s[::2]).T)
    assert find_recordings([tmp_path]) == [[path]]
    assert_allclose(read_recording(path).accel[:-1], sway(time_s[:-1]), atol=0.01)


@pytest.mark.parametrize("names", [("x", "y"), ("25hz", "50hz"), ("", "raw")])
def test_only_colours_make_files_the_channels_of_one_ppg(tmp_path, names):
    paths = [write(tmp_path / f"subject_{name}_ppg.csv", "ppg") for name in names]
    assert find_recordings([tmp_path]) == [[path] for path in paths]


def test_an_unmatched_accelerometer_is_mentioned_and_used_if_listed(tmp_path, time_s, ppg):
    path = write(tmp_path / "heart.csv", "time_s,ppg", time_s, ppg)
    accel_path = write(tmp_path / "left_acc.txt", "time_s,x,y,z", time_s, *sway(time_s).T)
    alone = read_recording(path)
    assert alone.accel is None
    assert "'left_acc.txt' was not used" in alone.notes[-1]
    assert_allclose(read_recording([accel_path, path]).accel, sway(time_s), atol=0.01)


def test_a_lone_accelerometer_is_no_ppg(e4, refusal):
    (e4 / "BVP.csv").unlink()
    assert "holds an accelerometer" in refusal(e4 / "ACC.csv")


@pytest.mark.parametrize("start_s", [0, START_S])
@pytest.mark.parametrize(("ppg_ticks", "accel_ticks"), [(1, 1000), (1000, 1)])
def test_times_of_one_name_in_two_units(tmp_path, time_s, ppg, start_s, ppg_ticks, accel_ticks):
    stamps_s = start_s + time_s
    write(tmp_path / "ppg.csv", "time,ppg", (stamps_s * ppg_ticks).round(2), ppg)
    write(tmp_path / "acc.csv", "time,x,y,z", (stamps_s * accel_ticks).round(2), *sway(time_s).T)
    assert_allclose(read_recording(tmp_path).accel, sway(time_s), atol=0.01)


def test_a_sidecar_among_listed_files_is_no_recording(tmp_path, ppg):
    paths = [tmp_path / "sub-01_physio.json", tmp_path / "sub-01_physio.tsv.gz"]
    paths[0].write_text('{"SamplingFrequency": 50, "StartTime": 0, "Columns": ["cardiac"]}')
    np.savetxt(paths[1], ppg)
    assert find_recordings(paths) == [paths[1:]]


def test_recordings_of_one_name_are_told_apart_by_their_folders(e4, refusal):
    shutil.copytree(e4, e4.with_name("again"))
    assert str(Path("again", "BVP.csv")) in refusal(e4.parent)
