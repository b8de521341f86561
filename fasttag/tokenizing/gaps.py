"""Where a learned tokenizer has a choice, judged by the classes of the two characters at a gap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fasttag._constants import IS_STOP, MORE_SPACE, ONE_SPACE, PARAGRAPH, TOUCHING
from fasttag.features.characters import character_class
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Array, Floats, Ids, Mask, cached_property
from fasttag.strings.codes import CharacterTable
from fasttag.tokenizing.native import Pieces, ends_sentence
from fasttag.tokenizing.raw import Raw

_CLASSES = " xXcdkhHnmzps"  # saved models depend on this order
_COUNT = len(_CLASSES)
_FIRST_SIGN = _CLASSES.index("z")
# Unless a treebank often cuts between them, these stay together.
_USUALLY_JOINED = ["xx", "Xx", "XX", "xX", "cc", "dd", "kk"]
_OFTEN_CUT = 0.02
_OFTEN_SPANNED = 0.005
_SELDOM_ENDS = 0.0005
_ENOUGH_GAPS = 500
_TOKEN_PRIOR = 1.5
_SENTENCE_PRIOR = 2.0


def _class_number(character: str) -> int:
    number = 0 if character.isspace() else _CLASSES.index(character_class(character))
    return number + IS_STOP * (ends_sentence(character) or character == "…")


_class_numbers = CharacterTable(_class_number)


def is_stop(codes: Ids) -> Mask:
    return _class_numbers(codes) >= IS_STOP


def _atoms(raw: Raw, joins: Mask, breaking_newlines: int) -> Pieces:
    return Pieces(raw, _class_numbers(raw.codes, np.uint8), joins, breaking_newlines)


def graphemes(raw: Raw) -> Pieces:
    return _atoms(raw, np.zeros((_COUNT, _COUNT), bool), 2)


@dataclass(frozen=True, eq=False)
class GapRules:
    """Each table is [whether the gap has a space, the pair of classes on its two sides]."""

    joins: Mask  # no token ends here
    may_span: Mask  # a token may go on across this space
    may_end: Mask  # a sentence may end here

    @classmethod
    def learn(cls, pieces: Pieces, ends_token: Mask, ends_sentence: Mask) -> GapRules:
        kinds, pairs = pieces.gaps()
        pairs = pairs + (kinds != TOUCHING) * _COUNT**2
        inner = kinds != PARAGRAPH

        def count(chosen: Mask) -> Array:
            return np.bincount(pairs[inner & chosen], minlength=2 * _COUNT**2)

        gaps = count(inner)
        cuts = count(ends_token)
        joins = np.zeros(len(gaps), bool)
        joins[[_CLASSES.index(x[0]) * _COUNT + _CLASSES.index(x[1]) for x in _USUALLY_JOINED]] = (
            True
        )
        joins &= cuts < np.maximum(2, _OFTEN_CUT * gaps)
        may_span = gaps - cuts >= np.maximum(2, _OFTEN_SPANNED * gaps)
        may_end = (cuts < _ENOUGH_GAPS) | (count(ends_sentence) > _SELDOM_ENDS * cuts)
        return cls(*np.reshape([joins, may_span, may_end], (3, 2, -1)))

    def atoms(self, raw: Raw, breaking_newlines: int = 2) -> Pieces:
        """The pieces that no token's border cuts."""
        return _atoms(raw, self.joins[0].reshape(_COUNT, _COUNT), breaking_newlines)

    # The log odds of an end, as [after a stop, kind of gap, pair]. Infinite ones leave no choice.

    @cached_property
    def token_priors(self) -> Floats:
        priors = np.full((2, PARAGRAPH + 1, _COUNT**2), np.inf, np.float32)
        touches_sign = np.maximum(*np.divmod(np.arange(_COUNT**2), _COUNT)) >= _FIRST_SIGN
        priors[:, TOUCHING] = np.where(touches_sign, _TOKEN_PRIOR, -_TOKEN_PRIOR)
        priors[:, ONE_SPACE, self.may_span[1]] = _TOKEN_PRIOR
        return priors

    @cached_property
    def sentence_priors(self) -> Floats:
        priors = np.full((2, PARAGRAPH + 1, _COUNT**2), _SENTENCE_PRIOR, np.float32)
        for gap in (TOUCHING, ONE_SPACE, MORE_SPACE):
            priors[0, gap] = np.where(self.may_end[int(gap != TOUCHING)], -_SENTENCE_PRIOR, -np.inf)
        priors[:, PARAGRAPH] = np.inf
        return priors

    def write_to(self, file: ModelFile) -> None:
        tables = np.array([self.joins, self.may_span, self.may_end], np.uint8)
        file.arrays["gap_rules"] = tables.reshape(3, -1)

    @classmethod
    def read_from(cls, file: ModelFile) -> GapRules:
        return cls(*file.array("gap_rules", np.uint8, 3, 2 * _COUNT**2).reshape(3, 2, -1) > 0)
