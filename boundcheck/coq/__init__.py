"""Certificates as theorems in Coq. `proofs` links to the top-level folder, for wheels."""
