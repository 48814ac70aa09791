"""Heart rate from PPG at 12.5 Hz: the poster's two networks, and in `tracker` our own."""

import common  # noqa: F401  (sets the backend's defaults before Keras is imported)
