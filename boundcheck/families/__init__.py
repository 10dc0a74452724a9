"""The paper's code families, and circuits for them."""

from boundcheck.families.codes import FAMILIES, MOST_K, Code

__all__ = ["FAMILIES", "MOST_K", "Code"]
