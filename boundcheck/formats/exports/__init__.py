"""Circuits as hardware, code and pictures."""
