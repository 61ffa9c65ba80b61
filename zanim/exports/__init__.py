"""States, traces and state graphs as files for other tools: ITF, DOT and SVG."""
