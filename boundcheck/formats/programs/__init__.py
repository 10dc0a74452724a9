"""Equations and straight-line programs, as a subject or as a witness."""
