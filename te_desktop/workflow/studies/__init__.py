"""Comparisons of methods and sweeps of a setting, scored against a reference."""
