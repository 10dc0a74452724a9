"""Compiled twins of the plain replays in ../rules. `verify --reference` uses none of them."""
