"""Decode a file, find its Z, parse it into nodes with spans, and print it back."""
