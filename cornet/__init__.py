"""CorNET: heart rate and identity from one wrist PPG channel (Biswas et al., TBioCAS 2019)."""

import common  # noqa: F401  (sets the backend's defaults before Keras is imported)
