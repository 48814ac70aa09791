"""What the commands say about how far a model can be trusted."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from common.saved import SavedModel

_PREDICTORS = {"mae": "this model", "mae_of_mean": "the training mean", "mae_of_wfpv": "WFPV"}
_UNITS = {"dbp_mmhg": "mmHg DBP", "sbp_mmhg": "mmHg SBP", "hr_bpm": "bpm"}
_PRESSURES = {"dbp_mmhg": "DBP", "sbp_mmhg": "SBP"}


def held_out_errors(model: "SavedModel") -> str:
    """What a trained model scored, beside its baselines."""
    from ppgref.kinds import kind_named

    if "mae" not in model.info:
        return "This model was never tested on held-out data."
    units = [_UNITS[quantity] for quantity in kind_named(model.kind).QUANTITIES]
    predictors = dict(_PREDICTORS)
    if folds := len(model.info.get("mae_by_fold", ())):
        predictors["mae"] = f"{folds} models trained as this one was"
    parts = []
    for key, predictor in predictors.items():
        if key in model.info:
            errors = zip(model.info[key], units, strict=True)
            parts.append(f"{predictor} " + ", ".join(f"{error:g} {unit}" for error, unit in errors))
    return f"Mean absolute error on {model.info.get('tested_on')}: {'; '.join(parts)}."


def about_empty_pressures(model: "SavedModel", remedy: str) -> list[str]:
    from ppgref.withholding import unearned_pressures

    names = [_PRESSURES[name] for name in unearned_pressures(model)]
    sentence = (
        f"This model gives no {' or '.join(names)}, since it did not clearly beat a constant on "
        f"held-out data; {remedy}."
    )
    return [sentence] if names else []


def cautions(model: "SavedModel", raw: bool) -> list[str]:
    from ppgref.kinds import kind_named

    if raw:
        sentences = ["With --raw nothing is withheld, so any estimate may be wrong."]
    else:
        sentences = about_empty_pressures(model, "ppgref train ppnet makes a model for one person")
    if caution := kind_named(model.kind).CAUTION:
        sentences.append(f"{held_out_errors(model)} {caution}")
    return sentences


def withheld_for_disagreeing(windows: int) -> str:
    return (
        f"{windows:,} {'window was' if windows == 1 else 'windows were'} withheld because this "
        "network and the tracker disagree; leave out --model for the tracker's rates, or give "
        "--raw for the network's."
    )


def error_rates(model: "SavedModel") -> str:
    info = model.info
    return (
        f"At enrolment, decisions on {info['decision_s']:g} s gave {info['fmr']:.0%} false matches "
        f"for {info['strangers']} people whom the network had not seen, and {info['fnmr']:.0%} "
        "false non-matches. On another day you will be refused more often."
    )
