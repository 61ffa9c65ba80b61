"""Class diagrams and access policies: written as Z, questioned, audited and repaired."""
