"""Writing the Z for a class diagram and its policy."""
