"""The formulas, parameters and rules for definitions that the projection modules build on."""
