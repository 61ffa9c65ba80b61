"""`zanim run --html`: one self-contained page in which to step through scenarios."""
