"""A template, sorted by how its lines are best expanded."""

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from fasttag.features.lexicon import Lexicon
from fasttag.features.native import Describer, Lines
from fasttag.features.template import Line, Template

if TYPE_CHECKING:
    from fasttag.features.native import CompiledLine


class Fold(NamedTuple):
    """The lines that read one cell of a column, grouped by their row."""

    column: int
    places: list[int]  # each group's row of the window
    lines: Lines


class Plan:
    """`places` are the (column, row) pairs that the lines read: the rows of a window."""

    def __init__(self, template: Template) -> None:
        self.sources = sorted(template.sources, key=lambda source: source.column)
        self.places = sorted({(0, 0)}.union(*map(_places, template.lines)))
        states = [line for line in template.lines if not (line.scores_pairs or line.history)]
        pairs = [line for line in template.lines if line.scores_pairs]
        self.state_lines = self.compile(states)
        self.pair_lines = self.compile(pairs) if pairs else None
        self.history_lines = self.compile([line for line in template.lines if line.history])
        joint = [line for line in states if len(_places(line)) > 1]
        self.joint_lines, self.has_joint_lines = self.compile(joint), bool(joint)
        by_place = defaultdict(list)
        for line in states:
            if len(places := _places(line) or {(0, 0)}) == 1:
                by_place[min(places)].append(self._compiled(line, folded=True))
        self.folds = []
        for column in sorted({column for column, _ in by_place}):
            column_places = sorted(place for place in by_place if place[0] == column)
            lines = Lines([by_place[place] for place in column_places])
            window_rows = [self.places.index(place) for place in column_places]
            self.folds.append(Fold(column, window_rows, lines))

    @property
    def reads_only_words(self) -> bool:
        return not any(column for column, _ in self.places)

    def describer(self, column: int, lexicon: Lexicon) -> Describer:
        """For the sources that read this column, in their order."""
        sources = [source for source in self.sources if source.column == column]
        return Describer([(x.form, x.size, lexicon.get(x)) for x in sources])

    def compile(self, lines: list[Line]) -> Lines:
        return Lines([[self._compiled(line, folded=False) for line in lines]])

    def _compiled(self, line: Line, folded: bool) -> "CompiledLine":
        slots = [
            (self.sources.index(source), 0 if folded else self.places.index((source.column, row)))
            for source, row in line.macros
        ]
        return line.literals, slots


def _places(line: Line) -> set[tuple[int, int]]:
    return {(macro.source.column, macro.row) for macro in line.macros}
