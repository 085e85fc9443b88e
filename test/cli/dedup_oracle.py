"""What dedup must cut, by sets of windows."""

import itertools
from collections import Counter


def windows(symbols, length):
    return [tuple(symbols[start:start + length]) for start in range(len(symbols) - length + 1)]


def cut_symbols(documents, length, mode, against=()):
    """For each document, the positions that a cut window covers."""
    counts = Counter(window for each in documents for window in windows(each, length))
    known = {window for each in against for window in windows(each, length)}
    covered = []
    for document in documents:
        covered.append(set())
        for start, window in enumerate(windows(document, length)):
            if counts[window] > 1 if mode == "none" else window in known:
                covered[-1].update(range(start, start + length))
            if mode == "first":
                known.add(window)
    return covered


def cut_characters(characters, covered):
    """Which of the characters, each as its bytes, are covered whole, and their ranges of bytes."""
    starts = [0, *itertools.accumulate(map(len, characters))]
    is_cut = [covered.issuperset(range(start, end)) for start, end in zip(starts, starts[1:])]
    runs = (list(run) for cut, run in itertools.groupby(range(len(characters)), is_cut.__getitem__) if cut)
    return is_cut, [[starts[run[0]], starts[run[-1] + 1]] for run in runs]
