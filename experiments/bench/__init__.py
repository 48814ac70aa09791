"""`make bench`: how fast folds train, beside plain and stock Keras."""
