"""Making a circuit shallower without annealing."""
