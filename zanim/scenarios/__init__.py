"""The command language that the prompt and scenario files share. Commands yield events."""
