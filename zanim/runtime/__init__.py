"""Values, infinite sets and the mathematical toolkit: what generated code calls."""
