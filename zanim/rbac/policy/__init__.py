"""A role-based access policy: its TOML file, and what can be asked of it without running anything."""
