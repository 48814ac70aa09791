"""Four PPG papers and a heart-rate tracker, for your own recordings.

    import ppgref

    recording = ppgref.read_recording("watch.csv")
    table = ppgref.predict(recording.ppg, recording.rate_hz, recording.accel)

`__init__.pyi` lists the names. Each is imported when it is first used, so `import ppgref` loads
neither NumPy nor Keras.
"""

import importlib

import lazy_loader

from ppgref.shadowing import refuse_hidden_packages

refuse_hidden_packages()
importlib.import_module("common")  # sets the backend's defaults before Keras is imported

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
