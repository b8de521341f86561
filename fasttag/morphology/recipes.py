"""What each step of the analysis counts and reads. None of it belongs to one language."""

from fasttag.ranking.backoff import Levels
from fasttag.ranking.training import Recipe
from fasttag.ranking.weights import Schedule

_SUFFIXES = [f"suffix{size}" for size in range(7, 0, -1)]
_PREFIXES = [f"prefix{size}" for size in range(5, 0, -1)]
_SPELLING = ["", "word", "lower", "shape", "length case", "suffix2 shape", *_PREFIXES, *_SUFFIXES]
_SHORTLIST = ["likeliest", "heads", "heads shape", "known case", "known likeliest"]
_NEIGHBOURS = [
    *(f"lower[{offset}]" for offset in (-2, -1, 1, 2)),
    *(
        f"{name}[{offset}]"
        for name in ("shape", "suffix3", "heads", "likeliest")
        for offset in (-1, 1)
    ),
    "heads[2]",
    "lower[-1] lower",
    "lower lower[1]",
    "shape[-1] shape shape[1]",
    "head[-1] lower",
    "lower head[1]",
    "head[-2] lower",
    "lower head[2]",
    "head[-1] head[1]",
    "head[1] head[2]",
    "head[-2] head[-1]",
]

# UPOS and features, as one label.
TAGS = Recipe(
    Levels(
        words=["word", "lower"],
        endings=[*(f"case {suffix}" for suffix in _SUFFIXES), "class", ""],
        beginnings=["case prefix4", "case prefix2"],
        beginnings_share=0.2,
    ),
    [*_SPELLING, *_SHORTLIST],
    _NEIGHBOURS,
)

# One more field, among the values that training saw with the word's other fields.
_GIVEN = "upos feats xpos"
DETAILS = Recipe(
    Levels(
        words=[f"lower {_GIVEN}"],
        endings=[*(f"{suffix} {_GIVEN}" for suffix in _SUFFIXES[3:]), _GIVEN],
        max_labels=6,
        min_ratio=0.02,
    ),
    ["", "lower", "shape", "suffix2", "suffix3", "prefix2", _GIVEN, "known likeliest"],
    [
        *(f"lower[{offset}]" for offset in (-3, -2, -1, 1, 2)),
        *(f"upos[{offset}] feats[{offset}] xpos[{offset}]" for offset in (-3, -2, -1, 1, 2)),
        "upos[-2] upos[-1] upos",
        "upos[-1] upos upos[1]",
        "upos upos[1] upos[2]",
        "lower[-1] lower",
        "lower lower[1]",
        "upos[-1] lower upos[1]",
    ],
    Schedule(epochs=5),
    weights_a_token=8,
)

# The features as a step of their own, after the UPOS.
FEATURES = Recipe(
    DETAILS.levels._replace(max_labels=12, min_ratio=0.004),
    [*TAGS.word_lines, "upos"],
    [*TAGS.context_lines, *DETAILS.context_lines],
)


def for_much_text(recipe: Recipe) -> Recipe:
    """Model-labelled text has so many rare words that the model must leave most of them out."""
    levels = recipe.levels._replace(fewest_words=6, fewest_tokens=2)
    return recipe._replace(levels=levels, most_weights=1 << 20)


LEMMAS = Levels(
    words=[f"word {_GIVEN}", "lower upos feats", "lower upos"],
    endings=[
        *(f"case {suffix} upos feats" for suffix in _SUFFIXES),
        "case upos feats",
        "case upos",
    ],
    beginnings=[*(f"{suffix} upos" for suffix in _SUFFIXES[2:]), "case"],
    beginnings_share=0.1,
    max_labels=16,
    min_ratio=0.002,
    word_smoothing=0.04,
)
LEMMAS_OF_MUCH_TEXT = LEMMAS._replace(fewest_words=3, fewest_tokens=1)
