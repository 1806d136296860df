"""Phrases for notes and messages about a user's file."""

from collections.abc import Iterable


def plain(value: object) -> str:
    """A cell as one line of text, with nothing in it that a terminal would obey."""
    words = "" if value is None else " ".join(str(value).split())
    return "".join(filter(str.isprintable, words)).strip()


def quoted(value: object) -> str:
    text = plain(value)
    return f"'{text[:37]}...'" if len(text) > 40 else f"'{text}'"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object]) -> str:
    """As in "a, b and c". A long list is cut short."""
    words = list(map(str, items))
    if len(words) > 6:
        words[5:] = [f"{len(words) - 5} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def named(noun: str, items: Iterable[object]) -> str:
    """As in "line 1" or "lines 1 and 2"."""
    items = list(items)
    return f"{noun}{'' if len(items) == 1 else 's'} {listed(items)}"
