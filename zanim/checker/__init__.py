"""Infer types and schema signatures, and report each mistake once."""
