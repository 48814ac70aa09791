"""No output replaces a file of another kind."""

from functools import partial
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from common.errors import InputError
from common.saved import SavedModel
from ppgref import outputs

RECORDING = "time,ppg\n0.00,512\n0.02,530\n"
GUARDS = {
    "keep.csv": outputs.check_report,
    "keep.png": outputs.check_plot,
    "keep.model": partial(outputs.check_model, kind="cornet"),
    "cornet.json": lambda path: outputs.check_export(path.parent, "cornet"),
    "cornet-int8.tflite": lambda path: outputs.check_export(path.parent, "cornet"),
}


@pytest.mark.parametrize(("name", "guard"), GUARDS.items())
def test_a_new_or_empty_file_is_written_and_a_recording_is_kept(name, guard, tmp_path):
    path = tmp_path / name
    guard(path)
    path.touch()
    guard(path)
    path.write_text(RECORDING)
    for way in (path, tmp_path / "new" / ".." / name):
        with pytest.raises(InputError, match="exists and is no"):
            guard(way)


def test_a_model_replaces_only_one_of_its_own_kind(tmp_path):
    path = tmp_path / "me.model"
    SavedModel("pulseid", {}, {}).save(path)
    outputs.check_model(path, "pulseid")
    with pytest.raises(InputError, match="is no cornet model"):
        outputs.check_model(path, "cornet")


@pytest.mark.parametrize("suffix", outputs.PLOT_SUFFIXES)
def test_a_plot_replaces_a_plot_and_no_report_does(suffix, tmp_path):
    path = tmp_path / f"plot{suffix}"
    Figure().savefig(path)
    outputs.check_plot(path)
    with pytest.raises(InputError, match="is no report"):
        outputs.check_report(path)


def test_a_plot_needs_a_suffix_or_matplotlib_would_write_another_file(tmp_path):
    with pytest.raises(InputError, match=r"give --plot a \.png"):
        outputs.check_plot(tmp_path / "plot")


def test_a_report_replaces_a_report_and_no_other_page(tmp_path, root):
    outputs.check_report(root / "experiments/report/report.html.j2")
    (tmp_path / "index.html").write_text("<!doctype html><title>My study</title>")
    with pytest.raises(InputError, match="is no report"):
        outputs.check_report(tmp_path / "index.html")


def test_an_export_replaces_an_export_and_no_other_json(tmp_path):
    description = tmp_path / "cornet.json"
    description.write_bytes((Path(__file__).parents[1] / "released/0.1/export.json").read_bytes())
    (tmp_path / "cornet-float.tflite").write_bytes(b"\x1c\0\0\0TFL3")
    outputs.check_export(tmp_path, "cornet")
    description.write_text('{"version": 1, "notes": "mine"}')
    with pytest.raises(InputError, match="is no export's description"):
        outputs.check_export(tmp_path, "cornet")
