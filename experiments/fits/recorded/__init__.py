"""Recorded fits: what each fit predicted is kept in `results/fits`, and all else is recomputed."""
