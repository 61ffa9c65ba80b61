"""Find the predicates that a refusal rests on, and say with values why they cannot hold."""
