"""The `zanim` command: a module for each subcommand."""
