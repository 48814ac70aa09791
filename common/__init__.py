"""Everything that knows no paper: data sets, signal processing, splits, metrics and training."""

from common.backend import set_defaults

set_defaults()
