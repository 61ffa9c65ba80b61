"""Events as text, JSON, JUnit, HTML and diagrams."""
