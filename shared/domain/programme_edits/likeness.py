"""Which name somebody meant to type."""

from collections.abc import Iterable

_LONG_ENOUGH_FOR_TWO_SLIPS = 8


def meant(typed: str, names: Iterable[str]) -> str | None:
    """The nearest name that differs only by case, dashes, a plural or a slip of the finger. On a tie, the first."""
    plain = _plain(typed)
    allowed = 0 if len(plain) < 2 else 1 if len(plain) < _LONG_ENOUGH_FOR_TWO_SLIPS else 2
    slips = {
        name: min(_slips(plain, _plain(name)), _slips(_singular(plain), _singular(_plain(name))))
        for name in names
        if abs(len(plain) - len(_plain(name))) <= allowed + len("es")
    }
    return min((name for name in slips if slips[name] <= allowed), key=slips.__getitem__, default=None)


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


def _singular(name: str) -> str:
    return f"{name[:-3]}y" if name.endswith("ies") else name.removesuffix("s")


def _slips(typed: str, name: str) -> int:
    """Letters left out, added, mistyped or swapped. `difflib` would find `CKZ` no nearer to `CZK` than to `KZT`."""
    rows = [list(range(len(name) + 1))]
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, wanted in enumerate(name, 1):
            row.append(min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != wanted)))
            if i > 1 and j > 1 and (letter, typed[i - 2]) == (name[j - 2], wanted):
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
