"""Learns a tokenizer from the text, tokens and words of a treebank."""

from dataclasses import replace

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.treebank import Treebank
from fasttag.helpers import Mask, Offsets
from fasttag.optim.supervise import Listener
from fasttag.ranking.classifier import BinaryClassifier
from fasttag.ranking.weights import Schedule
from fasttag.strings.codes import spelled
from fasttag.tokenizing.gaps import GapRules, graphemes, is_stop
from fasttag.tokenizing.learned_tokenizer import (
    LearnedTokenizer,
    candidates_of,
    form_codes,
    offsets_after,
    table_of,
)
from fasttag.tokenizing.multiword import BETWEEN_TOKENS, BETWEEN_WORDS, MultiwordSplitter
from fasttag.tokenizing.native import Pieces
from fasttag.tokenizing.raw import Raw
from fasttag.tokenizing.word_habits import HabitCounter

# The gap lies between the token at offset 0 and the one at offset 1.
_TOKEN_LINES = [
    "space",
    *(f"lower[{at}]" for at in range(-2, 4)),
    *(f"lower[{at}] lower[{at + 1}]" for at in range(-2, 3)),
    *(f"lower[{at}] lower[{at + 1}] lower[{at + 2}]" for at in range(-2, 2)),
    "lower[-1] lower lower[1] lower[2]",
    "shape space shape[1] space[1]",
    "class space class[1]",
    "shape[-1] space[-1] shape shape[1]",
    "shape shape[1] space[1] shape[2]",
    "shape[-2] shape[-1] shape shape[1]",
    "shape[-1] shape shape[1] shape[2]",
    "shape shape[1] shape[2] shape[3]",
    "shape[1] space[1] space[2] space[3]",
    "lower shape[1] space[1]",
    "shape lower[1] space[1]",
    "shape[-1] lower shape[1]",
    "shape lower[1] shape[2]",
    "shape length shape[1] space[1]",
    "length[-1] shape length[1] shape[1]",
    "length shape shape[1] length[2]",
    "suffix2 shape[1]",
    "shape prefix2[1]",
]
_SENTENCE_LINES = [
    "",
    *(f"word[{at}]" for at in range(-2, 4)),
    "lower[1]",
    "shape[-1]",
    "shape",
    "shape[1]",
    "word word[1]",
    "word[-1] word",
    "word[1] word[2]",
    "word shape[1]",
    "shape word[1]",
    "case word[1]",
    "case case[1]",
    "shape space shape[1]",
    "shape space shape[1] space[1]",
    "shape[-1] space[-1] shape shape[1]",
    "shape shape[1] space[1] shape[2]",
    "shape[-2] shape[-1] shape shape[1]",
    "shape shape[1] shape[2] shape[3]",
    "shape[-1] length[-1] shape case[1]",
    "shape length case[1]",
    "word[1] shape[2]",
    "word[-1] case case[1]",
    "case case[1] word[2]",
    "suffix2[-1] shape",
    "suffix2 case[1]",
    "case suffix2[1] case[1]",
]
_HABIT_LINES = [
    "case[1] capitals[1]",
    "case case[1] capitals[1]",
    "shape case[1] capitals[1]",
    "space case[1] starts[1]",
    "case case[1] starts[1]",
    "case[1] capitals[1] starts[1]",
    "case[1] capitals[1] case[2]",
    "case ends space",
    "case ends case[1]",
    "ends case[1] capitals[1]",
    "ends space starts[1]",
    "ends[-1] shape case[1]",
    "case capitals case[1] capitals[1]",
    "case[-1] capitals[-1] shape",
]
# Where words have no spaces between them, a space is a hint that a sentence has ended.
_RARE_SPACE_LINES = [
    "space",
    "case space",
    "space case[1]",
    "case space case[1]",
    "space[-1] space space[1]",
    "class space class[1]",
    "word space",
    "suffix1 space",
]
_TOKENS_PER_STRAY_SPACE = 30
_STOPS_PER_MISSING_STOP = 45
_STOPS_PER_SPACE_FOR_STOP = 10  # without spaces between words, that misleads less
_TOKEN_SCHEDULE = Schedule(epochs=15, rate=0.3, dropout=0.3)
_SENTENCE_SCHEDULE = Schedule(epochs=15, rate=0.1, dropout=0.4)


def _ends_in_stop(treebank: Treebank) -> Mask:
    """By sentence."""
    lasts = treebank.sentence_tokens[1:] - 1
    codes, offsets = spelled(treebank.tokens.vocabulary)
    return is_stop(codes[offsets[1:] - 1])[treebank.tokens.ids[lasts]]


def _as_running_text(treebank: Treebank) -> Treebank:
    """A sentence's end teaches nothing where a blank line gives it away, or where no space can."""
    lasts = treebank.sentence_tokens[1:] - 1
    space_after = treebank.space_after.copy()
    if space_after[lasts].mean() < 0.5:
        space_after[lasts[::2]] = True
    opens_paragraph = treebank.opens_paragraph.copy()
    if opens_paragraph.mean() > 0.5:
        opens_paragraph[1:] &= ~_ends_in_stop(treebank)[:-1]
    return replace(treebank, space_after=space_after, opens_paragraph=opens_paragraph)


def _final_stops(treebank: Treebank) -> Offsets:
    has_stop = _ends_in_stop(treebank) & (np.diff(treebank.sentence_tokens) > 1)
    return treebank.sentence_tokens[1:][has_stop] - 1


def _loosely_spaced(treebank: Treebank) -> Treebank:
    """Real text has stops with no space after them, and stray spaces."""
    space_after = treebank.space_after.copy()
    space_after[_final_stops(treebank)[1::2]] = False
    space_after[::_TOKENS_PER_STRAY_SPACE] = True
    return replace(treebank, space_after=space_after)


def _without_some_stops(treebank: Treebank, stops_per_missing_stop: int) -> Treebank:
    """Real text has more headings, and other sentences without a stop, than most treebanks."""
    left_out = _final_stops(treebank)[::stops_per_missing_stop]
    space_after = treebank.space_after.copy()
    space_after[left_out - 1] = True
    is_kept = np.ones(len(space_after), bool)
    is_kept[left_out] = False
    return replace(treebank, space_after=space_after).with_tokens(is_kept)


def _solid_ends(pieces: Pieces) -> Offsets:
    starts, ends = pieces.edges()
    return np.cumsum(ends - starts)


def _word_lists(treebank: Treebank, tokens: Offsets) -> Column:
    """For each run of the treebank's tokens between these offsets, its words if it has several."""
    words = treebank.token_words[tokens]
    several = np.flatnonzero(np.diff(words) > 1)
    texts = [""]
    for k in several.tolist():
        are_tokens = words[k + 1] - words[k] == tokens[k + 1] - tokens[k]
        forms = treebank.words.vocabulary.take(treebank.words.ids[words[k] : words[k + 1]])
        texts.append((BETWEEN_TOKENS if are_tokens else BETWEEN_WORDS).join(forms))
    ids = np.zeros(len(words) - 1, int)
    ids[several] = 1 + np.arange(len(several))
    return Column.from_strings(Strings(texts), ids)


def train_tokenizer(treebank: Treebank, progress: Listener) -> LearnedTokenizer:
    has_few_spaces = treebank.space_after.mean() < 0.5
    counter = HabitCounter(treebank)
    habits = counter.habits(treebank.paragraphs())
    treebank = _as_running_text(treebank)
    sentence_lines = _SENTENCE_LINES + _HABIT_LINES
    if has_few_spaces:
        treebank = _loosely_spaced(treebank)
        sentence_lines += _RARE_SPACE_LINES
    stops_per_missing_stop = (
        _STOPS_PER_SPACE_FOR_STOP if has_few_spaces else _STOPS_PER_MISSING_STOP
    )
    treebank = _without_some_stops(treebank, stops_per_missing_stop)
    raw = Raw.of(treebank.paragraphs())
    token_borders = treebank.token_borders()
    sentence_borders = token_borders[treebank.sentence_tokens]

    def answers(pieces: Pieces) -> tuple[Mask, Mask]:
        ends = _solid_ends(pieces)
        return np.isin(ends, token_borders), np.isin(ends, sentence_borders)

    smallest = graphemes(raw)
    rules = GapRules.learn(smallest, *answers(smallest))
    atoms = rules.atoms(raw)
    ends_token, ends_sentence = answers(atoms)
    codes = form_codes(raw)
    table = table_of(codes, atoms)
    candidates = candidates_of(atoms, table, rules.token_priors)
    token_ends = BinaryClassifier.learn(
        _TOKEN_LINES, candidates, ends_token, _TOKEN_SCHEDULE, progress
    )

    # Tokens that no atom's end separates count as one here, and are then split like multiword ones.
    tokens = atoms.joined(ends_token)
    table = table_of(codes, tokens, table)
    ends_sentence = ends_sentence[ends_token]
    described = counter.held_out(table, np.cumsum(ends_sentence) - ends_sentence)
    candidates = candidates_of(tokens, described, rules.sentence_priors)
    sentence_ends = BinaryClassifier.learn(
        sentence_lines, candidates, ends_sentence, _SENTENCE_SCHEDULE, progress
    )

    runs = np.searchsorted(token_borders, np.append(0, _solid_ends(atoms)[ends_token]))
    targets = _word_lists(treebank, runs)
    multiwords = None
    if np.count_nonzero(targets.ids) > 1 or len(treebank.words.ids) > len(treebank.tokens.ids):
        multiwords = MultiwordSplitter.learn(table, offsets_after(ends_sentence), targets, progress)
    return LearnedTokenizer(rules, token_ends, sentence_ends, multiwords, habits=habits)
