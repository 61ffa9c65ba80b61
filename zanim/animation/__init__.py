"""The current state of a specification, its steps and their history. Nothing here prints."""
