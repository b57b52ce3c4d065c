"""Formulas, constants and rules that the projections build on."""
