"""Simulated annealing on a circuit, from its settings down to its graph."""
