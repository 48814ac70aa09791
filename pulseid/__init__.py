"""PulseID: verifying a person from raw PPG (Luque et al., EUSIPCO 2018)."""

import common  # noqa: F401  (sets the backend's defaults before Keras is imported)
