"""The commands `prove`, `minimize`, `verify` and `encode`, as functions."""
