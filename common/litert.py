"""Keras networks as LiteRT (TFLite) files, and running those in the real interpreter."""

import contextlib
import io
import time
import warnings
from typing import Any

import keras
import numpy as np

from common.errors import InputError


def convert(model: keras.Model, calibration: np.ndarray | None = None) -> bytes:
    """A network for one input at a time: float32, or with `calibration` inputs int8 throughout.

    LSTMs are unrolled, so that the file needs only built-in operators.
    """
    if keras.backend.backend() != "tensorflow":
        raise InputError("Export needs the TensorFlow backend; unset KERAS_BACKEND.")
    import tensorflow as tf
    from tensorflow.python.framework.convert_to_constants import convert_variables_to_constants_v2

    def unrolled(layer: keras.Layer) -> keras.Layer:
        extra = {"unroll": True} if isinstance(layer, keras.layers.LSTM) else {}
        return type(layer).from_config(layer.get_config() | extra)

    twin = keras.models.clone_model(model, clone_function=unrolled)
    twin.set_weights(model.get_weights())
    signature = tf.TensorSpec((1, *model.input_shape[1:]), name="input")
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        traced = tf.function(lambda x: twin(x), autograph=False).get_concrete_function(signature)
        frozen = convert_variables_to_constants_v2(traced)
        converter = tf.lite.TFLiteConverter.from_concrete_functions([frozen])
        if calibration is not None:
            converter.optimizations = [tf.lite.Optimize.DEFAULT]
            converter.representative_dataset = lambda: ([row[None]] for row in calibration)
            converter.target_spec.supported_ops = [tf.lite.OpsSet.TFLITE_BUILTINS_INT8]
        return bytes(converter.convert())


def interpreter(content: bytes) -> Any:
    try:
        from ai_edge_litert.interpreter import Interpreter
    except ImportError as error:
        raise InputError('Export needs the interpreter; run pip install ".[export]".') from error
    loaded = Interpreter(model_content=content, num_threads=1)
    loaded.allocate_tensors()
    return loaded


def run(content: bytes, x: np.ndarray) -> tuple[np.ndarray, float]:
    """The outputs for each row of `x`, and the median seconds that one took."""
    loaded, outputs, seconds = interpreter(content), [], []
    (source,), (result,) = loaded.get_input_details(), loaded.get_output_details()
    for row in x:
        loaded.set_tensor(source["index"], row[None])
        started = time.perf_counter()
        loaded.invoke()
        seconds.append(time.perf_counter() - started)
        outputs.append(loaded.get_tensor(result["index"])[0])
    return np.array(outputs), float(np.median(seconds))
