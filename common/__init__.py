"""Everything that knows no paper: data sets, signal processing, splits, metrics and training."""
