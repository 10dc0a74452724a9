"""What runs of a program show about the names that it does not declare.

Such a name counts as one bit until it is used as a word. The program is then run again, knowing
that. A word's width comes from its masks or from an option, and is never guessed.
"""

from __future__ import annotations

from collections import defaultdict

from boundcheck.circuit.interface import Range
from boundcheck.errors import InputError
from boundcheck.formats.options import Options
from boundcheck.formats.programs.tree import Declaration, Expression
from boundcheck.formats.text import Line

PLAIN_INTS = "int"
"""In `words`, it stands for all of C's inputs of that type."""


class Widths:
    """`words` has None for an open width. `changed` says that the run in hand is outdated."""

    def __init__(self, options: Options) -> None:
        self._options, self.word_bits = options, options.word_bits
        self.words: dict[str, Range | None] = {}
        self.arrays: set[str] = set()
        self.aliases: dict[str, Expression] = {}
        self.late_declarations: dict[str, Declaration] = {}
        self.changed = self.turned = False
        self.set_by_bit: set[str] = set()
        self._masks: dict[str, dict[int | None, Line]] = defaultdict(dict)
        self._reach: dict[str, tuple[int, Line]] = {}

    def learn_word(self, name: str) -> None:
        self.changed |= name not in self.words
        self.words.setdefault(name, None)

    def learn_array(self, name: str) -> None:
        self.changed |= name not in self.arrays
        self.arrays.add(name)

    def learn_range(self, name: str, width: int) -> None:
        if not self.words.get(name):
            self.words[name], self.changed = (width - 1, 0), True

    def learn_mask(self, name: str, width: int | None, reach: int, line: Line) -> None:
        self._masks[name].setdefault(width, line)
        self._reach[name] = max(self._reach.get(name, (0, line)), (reach, line))

    @property
    def open(self) -> list[str]:
        return [name for name, bounds in self.words.items() if not bounds and name != PLAIN_INTS]

    def unknown(self, name: str) -> str:
        option = (
            "--inputs N" if len(self.words) < 2 and not self._options.inputs else "--word-bits N"
        )
        return f"{name} is a word, but its width is not stated; declare it, or pass {option}"

    def settle(self, declares_words: bool) -> None:
        """Give open words the widths that their masks or the options state."""
        options = self._options
        alone = [name for name in self.words if name not in self.set_by_bit and name != PLAIN_INTS]
        for name in self.open:
            masks = self._masks[name]
            sized = [width for width in masks if width]
            given = options.inputs if alone == [name] and not declares_words else None
            if given := options.word_bits or given:
                sized = [given, *(set(sized) - {given} if options.msb_first else ())]
            if len(sized) > 1:
                raise masks[sized[-1]].error(
                    f"the masks on {name} differ in width; pass --inputs N"
                )
            if sized:
                reach, line = self._reach.get(name, (0, Line(1, "")))
                if reach > sized[0]:
                    raise line.error(f"the mask sets bit {reach - 1}, past {sized[0]} inputs")
                turned = options.msb_first and bool(masks)
                self.words[name] = (0, sized[0] - 1) if turned else (sized[0] - 1, 0)
                self.changed, self.turned = True, self.turned or turned
            elif options.msb_first and masks:
                raise masks[None].error("--msb-first needs the masks' width; pass --inputs N")
        if options.msb_first and not self.turned and not self.changed:
            raise InputError("--msb-first applies to masks on a bus that is not declared")
