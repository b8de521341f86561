"""The schemes of seqeval's strict mode. Its own classes of these names work too."""

from typing import ClassVar


class Scheme:
    """Its rules are pairs of neighbouring letters. After a pair, = asks for the same type and ≠ for
    another. A dot is any letter.
    """

    _letters: ClassVar[str]
    _opens: ClassVar[str]  # a span starts at the second
    _goes_on: ClassVar[str]
    _closes: ClassVar[str]  # a span may end at the first


class IOB1(Scheme):
    """The scheme in which B only separates two spans of one type.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["I-X", "B-X"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.IOB1))
        1.0
    """

    _letters = "IOB"
    _opens = "OI II≠ BI IB= BB="
    _goes_on = "BI= II="
    _closes = "II≠ IO IB BO BI≠ BB="


class IOB2(Scheme):
    """The scheme in which every span starts with B.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["B-X", "I-X"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.IOB2))
        1.0
    """

    _letters = "IOB"
    _opens = ".B"
    _goes_on = "BI= II="
    _closes = ".."


class IOE1(Scheme):
    """The scheme in which E only separates two spans of one type.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["I-X", "O"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.IOE1))
        1.0
    """

    _letters = "IOE"
    _opens = "OI II≠ EI EE="
    _goes_on = "II= IE="
    _closes = "II≠ IO IE≠ EI= EE="


class IOE2(Scheme):
    """The scheme in which every span ends with E.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["I-X", "E-X"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.IOE2))
        1.0
    """

    _letters = "IOE"
    _opens = ".I .E"
    _goes_on = "II= IE="
    _closes = "E."


class IOBES(Scheme):
    """The scheme in which a span runs from B to E, or is S alone.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["B-X", "E-X"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.IOBES))
        1.0
    """

    _letters = "IOBES"
    _opens = ".B .S"
    _goes_on = "BI= BE= II= IE="
    _closes = "S. E."


class BILOU(Scheme):
    """The scheme in which a span runs from B to L, or is U alone.

    Example:
        >>> from fasttag.compat import seqeval
        >>> labels = [["B-X", "L-X"]]
        >>> float(seqeval.f1_score(labels, labels, mode="strict", scheme=seqeval.BILOU))
        1.0
    """

    _letters = "BILOU"
    _opens = ".B .U"
    _goes_on = "BI= BL= II= IL="
    _closes = "U. L."


SCHEMES = {kind.__name__: kind for kind in Scheme.__subclasses__()}
# By the letters that the gold labels use, besides O.
_DETECTED = {"B": IOB2, "BI": IOB2, "E": IOE2, "EI": IOE2, "S": IOBES, "U": BILOU}
_DETECTED |= dict.fromkeys(["BE", "BEI", "BES", "BEIS"], IOBES)
_DETECTED |= dict.fromkeys(["BL", "BIL", "BLU", "BILU"], BILOU)


def scheme_for(given: object, letters: set[str]) -> type[Scheme]:
    """The one that was given, or else the one that these letters show."""
    name = given if isinstance(given, str) else getattr(given, "__name__", "")
    if found := SCHEMES.get(name) or (
        given is None and _DETECTED.get("".join(sorted(letters - {"O"})))
    ):
        return found
    problem = (
        f"the letters {', '.join(sorted(letters))} show no scheme"
        if given is None
        else f"{given!r} is no scheme"
    )
    raise ValueError(f"{problem}. Choose from {', '.join(SCHEMES)}.")
