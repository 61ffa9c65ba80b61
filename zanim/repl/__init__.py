"""The prompt: a terminal in front of the command interpreter."""
