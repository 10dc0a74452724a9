"""Finding lower bounds: an engine for each of the checker's rules. Nothing here is trusted."""
