"""Shapes, grids and coordinate systems."""
