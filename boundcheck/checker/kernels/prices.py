"""The loops of a search for prices, compiled from the source of their plain twins."""

import numpy as np

from boundcheck.checker.cones import cheapest
from boundcheck.checker.pricing import Loops, contested, find_uses, move_prices
from boundcheck.compiled import compiled

LOOPS = Loops(
    np.asarray, compiled(cheapest), compiled(find_uses), compiled(move_prices), compiled(contested)
)
