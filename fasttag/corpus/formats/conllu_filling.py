"""Fills in the fields of CoNLL-U text, and leaves all else as it is."""

from collections.abc import Collection, Mapping

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.formats.base import Extras, refuse_unwritable
from fasttag.corpus.formats.misc import as_misc, joined_by_bar, without_keys
from fasttag.corpus.formats.render import splice
from fasttag.corpus.formats.scan import scan_rows
from fasttag.corpus.strings import Strings
from fasttag.helpers import Ids, Mask, Offsets


class WordRows:
    """The word rows of some well-formed sentences, whose fields have these names."""

    def __init__(self, data: bytes, names: list[str]) -> None:
        self._data = data
        self.names = names
        has_ids = names[0] == "id"
        found = scan_rows(
            data,
            0,
            len(names),
            list(range(len(names))),
            tabs=True,
            ids=has_ids,
            comments=has_ids,
            untabbed_comments=True,
        )
        self._spans: Ids = found[0]
        self.offsets: Offsets = found[1]

    def column(self, name: str) -> Column:
        return Column.from_spans(self._data, self._spans[:, self.names.index(name)])

    def is_blank(self, name: str) -> Mask:
        ids, values = self.column(name)
        return ids == values.find_all(Strings(["_"]))[0]

    def where(self, chosen: Mask, name: str, values: Column) -> Column:
        """The field, with these values for the chosen words."""
        both = Column.concatenate([values, self.column(name)])
        new, old = both.ids.reshape(2, -1)
        return both._replace(ids=np.where(chosen, new, old))

    def misc_with(self, keys: Mapping[str, Column], extras: Extras) -> Column:
        """MISC, with these keys in place of any that it has of the same names."""
        notes = {key: as_misc(key, labels) for key, labels in keys.items()}
        notes |= {name.capitalize(): as_misc(name.capitalize(), x) for name, x in extras}
        misc = without_keys(self.column("misc"), set(notes))
        for note in notes.values():
            misc = joined_by_bar(misc, note)
        cells = Strings("|".join(filter(None, cell.split("|"))) or "_" for cell in misc.vocabulary)
        return Column.from_strings(cells, misc.ids)

    def with_fields(self, fields: Mapping[str, Column], kept: Collection[str] = ()) -> bytes:
        """Those that the text lacks are left out. In the `kept` ones, only blanks are filled."""
        numbers = [k for k, name in enumerate(self.names) if name in fields]
        cells: list[tuple[bytes, Ids, Strings]] = []
        for name in (self.names[k] for k in numbers):
            values = fields[name]
            refuse_unwritable(values, rb"[\t\r\n]", "conllu", "")
            if name in kept:
                values = self.where(self.is_blank(name), name, values)
            cells.append((b"", *values))
        return splice(self._data, self._spans[:, numbers], cells) if numbers else self._data
