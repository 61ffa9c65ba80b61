"""Lower checked Z to a small logic of variables and conjuncts that remember their source."""
