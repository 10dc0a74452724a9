"""XOR circuits: simulating, building and transposing them."""

from boundcheck.circuit.circuit import Circuit, mismatch, signal_levels, signal_values

__all__ = ["Circuit", "mismatch", "signal_levels", "signal_values"]
