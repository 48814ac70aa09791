"""Reproduction: the papers' tables, the fits behind them, and the report."""
