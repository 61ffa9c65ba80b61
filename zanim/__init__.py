"""zanim runs Z specifications."""
