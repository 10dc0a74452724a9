"""Shrinking the XOR logic inside a whole design. docs/rewrite.md has the steps."""
