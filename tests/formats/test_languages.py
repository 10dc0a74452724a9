"""On random programs we agree with each language's own implementation, or refuse."""

import random
from pathlib import Path

import pytest
from programs import WRITERS, points

from boundcheck import InputError, read_subject

ROUNDS = 120
OUTPUTS = {"y": 0, "z": 1, "out[0]": 0, "out[1]": 1}


def split(name):
    word, _, index = name.rstrip("]").rpartition("[")
    return (word, int(index)) if name not in OUTPUTS and word else (name, 0)


def results(subject, a, b):
    given = {"a": a, "b": b}
    names = map(split, subject.input_names)
    vector = sum((given[word] >> index & 1) << n for n, (word, index) in enumerate(names))
    words = [0, 0]
    for n, (word, index) in enumerate(map(split, subject.output_names)):
        bit = (subject.matrix.rows[n] & vector).bit_count() + (n in subject.inverted) & 1
        words[OUTPUTS[word]] |= bit << index
    return tuple(words)


def compare(language, seed, rounds):
    """Yield whether each program is plain, whether it is affine, and any refusal."""
    writer, dice = WRITERS[language][0], random.Random(f"{language} {seed}")
    samples = [writer(dice, plain=number % 2 == 0).sample() for number in range(rounds)]
    inputs = [points(sample, dice) for sample in samples]
    for sample, own, expected in zip(samples, inputs, writer.evaluate(samples, inputs)):
        file = Path("program" + dice.choice((writer.suffix, ".txt")))
        file.write_text(sample.text)
        try:
            subject = read_subject(file, **sample.options)
        except InputError as error:
            yield sample.plain, is_affine(sample, own, expected), f"{error}\n{sample.text}"
            continue
        # Python's ~ sets bits without end. They are constants, which cost nothing.
        spans = [
            1 + max(i for w, i in map(split, subject.output_names) if OUTPUTS[w] == side)
            for side in (0, 1)
        ]
        for (a, b), words in zip(own, expected):
            cut = (w + (1 << n) * (w < 0) for w, n in zip(words, spans))
            assert results(subject, a, b) == tuple(cut), sample.text
        yield sample.plain, True, None


def is_affine(sample, inputs, outputs):
    low, zero = sample.widths["a"], outputs[0]

    def predicted(a, b, side):
        total = zero[side]
        for n in range(low + sample.widths["b"]):
            total ^= (outputs[n + 1][side] ^ zero[side]) * ((a | b << low) >> n & 1)
        return total

    return all(
        predicted(*point, side) == y[side] for point, y in zip(inputs, outputs) for side in (0, 1)
    )


@pytest.mark.parametrize("language", WRITERS)
def test_we_agree_or_refuse(language, tool):
    if needed := WRITERS[language][1]:
        tool(needed)
    outcomes = list(compare(language, 0, ROUNDS))
    assert not [refusal for plain, _, refusal in outcomes if plain and refusal]
    others = [refusal for plain, _, refusal in outcomes if not plain]
    assert 0 < others.count(None) < len(others)
