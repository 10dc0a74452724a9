"""Sorting in place, for kernels, which cannot allocate."""

from boundcheck.compiled import Array, called


@called
def sort(values: Array, start: int, end: int) -> None:
    """Shell's sort, which on a short range is an insertion sort."""
    gap = 1
    while 9 * gap < end - start:
        gap = 3 * gap + 1
    while gap:
        for index in range(start + gap, end):
            value, place = values[index], index
            while place - gap >= start and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value
        gap //= 3
