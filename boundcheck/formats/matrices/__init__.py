"""Matrices in files. A layout's grammar gives a Grid, whose cells are bits, masks or elements."""
