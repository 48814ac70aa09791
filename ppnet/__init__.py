"""PP-Net: blood pressure and heart rate from PPG (Panwar et al., IEEE Sensors Journal 2020)."""

import common  # noqa: F401  (sets the backend's defaults before Keras is imported)
