"""The steps from one coordinate system to another, each a formula over `xp`."""
