"""`ppgref train`: a paper's network for one person."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from common.backend import quiet
from common.errors import InputError
from ppgref.cli.accuracy import about_empty_pressures, held_out_errors
from ppgref.cli.messages import say
from ppgref.cli.options import File, Output, Seed
from ppgref.cli.reading import Reader, reads_files
from ppgref.cli.references import BeatOptions
from ppgref.outputs import check_model

if TYPE_CHECKING:
    from common.saved import SavedModel
    from ppgref.io.recording import Recording


class Network(StrEnum):
    cornet = "cornet"
    ppnet = "ppnet"


def _train_cornet(
    recording: "Recording", beats: BeatOptions, epochs: int | None, seed: int, pretrained: bool
) -> "SavedModel":
    from cornet import personal
    from cornet.settings import Settings

    beats_s = beats.beats_s(recording)
    settings = Settings(epochs=epochs) if epochs else Settings()
    with quiet():
        return personal.train(
            recording.ppg,
            recording.rate_hz,
            beats_s,
            recording.accel,
            settings=settings,
            seed=seed,
            progress=print,
            pretrained=pretrained,
        )


def _train_ppnet(
    recording: "Recording", beats: BeatOptions, epochs: int | None, seed: int, pretrained: bool
) -> "SavedModel":
    from ppnet import personal
    from ppnet.settings import Settings

    if pretrained:
        raise InputError("Only CorNET has weights to start from; leave out --pretrained.")
    if recording.abp is None or recording.ecg is None:
        raise InputError("PP-Net needs a pressure wave and an ECG; name them with --abp and --ecg.")
    settings = Settings(epochs=epochs) if epochs else Settings()
    with quiet():
        return personal.train(
            recording.ppg,
            recording.rate_hz,
            recording.abp,
            recording.ecg,
            settings=settings,
            seed=seed,
        )


_TRAINERS = {Network.cornet: _train_cornet, Network.ppnet: _train_ppnet}


@reads_files
def train(
    read: Reader,
    network: Network,
    file: File,
    output: Output,
    beats: Annotated[Path | None, Option(help="CorNET: a file of beat intervals or times.")] = None,
    ecg_file: Annotated[Path | None, Option(help="CorNET: the ECG of a second device.")] = None,
    beats_column: Annotated[str | None, Option(help="The column of --beats or --ecg-file.")] = None,
    beats_unit: Annotated[str | None, Option(help="The unit of --beats: s or ms.")] = None,
    ecg_rate: Annotated[float | None, Option(help="The rate of --ecg-file.")] = None,
    shift: Annotated[
        float | None, Option(help="Seconds from the PPG's start to the other file's.")
    ] = None,
    epochs: Annotated[int | None, Option(min=1, help="[default: as in the tables]")] = None,
    seed: Seed = 0,
    pretrained: Annotated[
        bool, Option("--pretrained", help="CorNET: start from weights trained on other people.")
    ] = False,
) -> None:
    """Train CorNET or PP-Net for one person, and give its error on the recording's last fifth."""
    from ppgref.kinds import kind_named
    from ppgref.withholding import beats_the_mean

    check_model(output, network.value)
    beat_options = BeatOptions(beats, ecg_file, beats_column, beats_unit, ecg_rate, shift)
    model = _TRAINERS[network](read(file), beat_options, epochs, seed, pretrained)
    kind = kind_named(model.kind)
    if not any(beats_the_mean(model, quantity) for quantity in kind.QUANTITIES):
        raise InputError(
            f"{held_out_errors(model)} The network did not beat the training mean, so it was not "
            "saved; check that the reference is aligned with the PPG, and give a longer recording "
            "in which its values vary."
        )
    remedy = "train on a longer recording in which the pressure varies"
    for sentence in about_empty_pressures(model, remedy):
        say(sentence)
    if kind.CAUTION:
        say(kind.CAUTION)
    model.save(output)
    print(f"{held_out_errors(model)}\nSaved {output}")
