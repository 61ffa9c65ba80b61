"""Which operations, branches and guards some steps exercise, and a search for steps that exercise them all."""
