"""Plan an order for a set of conjuncts, compile it to Python, and explain a refusal."""
