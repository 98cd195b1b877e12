"""Cubes, labels, project files and exports: one module a format."""
