"""The papers' tables and figures, the runner that trains their folds, and the command line."""

import common  # noqa: F401  (sets the backend's defaults before Keras is imported)
