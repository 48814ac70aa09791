"""Errors, grades and intervals, each defined once for all four papers."""
