"""What the commands say about how far a model can be trusted."""

from typing import TYPE_CHECKING

from ppgref.cli.reading import say

if TYPE_CHECKING:
    from common.saved import SavedModel

_ERROR_NAMES = {"mae": "this model", "mae_of_mean": "the training mean", "mae_of_wfpv": "WFPV"}


def held_out_errors(model: "SavedModel") -> str:
    """What a trained model scored, beside its baselines."""
    from ppgref.kinds import kind_named

    units = kind_named(model.kind).ERROR_UNITS
    names = dict(_ERROR_NAMES)
    if folds := len(model.info.get("mae_by_fold", ())):
        names["mae"] = f"{folds} models trained as this one was"
    parts = []
    for key, name in names.items():
        if key in model.info:
            errors = zip(model.info[key], units, strict=True)
            parts.append(f"{name} " + ", ".join(f"{error:g} {unit}" for error, unit in errors))
    return f"Mean absolute error on {model.info.get('tested_on')}: {'; '.join(parts)}."


def say_caution(model: "SavedModel") -> None:
    from ppgref.kinds import kind_named

    for name in model.info.get("constants", ()):
        say(f"This model's {name} is a constant: on validation patients, nothing did better.")
    if caution := kind_named(model.kind).CAUTION:
        say(f"{held_out_errors(model)} {caution}")


def error_rates(model: "SavedModel") -> str:
    return (
        f"At this threshold, single chunks at enrolment gave {model.info['fmr']:.0%} false matches "
        f"(unseen impostors: {model.info['strangers']}) and {model.info['fnmr']:.0%} false "
        "non-matches. Another day or sensor will be worse."
    )
