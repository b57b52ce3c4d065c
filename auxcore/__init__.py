"""Ellipsoids and their auxiliary latitudes."""
