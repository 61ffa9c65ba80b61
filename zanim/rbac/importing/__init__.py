"""Bringing users and assignments into a policy from a directory or a spreadsheet."""
