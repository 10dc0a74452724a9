"""The search for circuits whose gates have more than two operands."""
