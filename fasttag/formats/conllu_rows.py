"""The rows of CoNLL-U text: it reads their fields, and fills them in while all else stays."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.batch import counted
from fasttag.files.reading import Block
from fasttag.formats.base import BadLines, Extras, refuse_unwritable
from fasttag.formats.misc import misc_of, without_keys
from fasttag.formats.native import ScanError, scan_rows, splice
from fasttag.helpers import Ids, Mask


class ConlluRows:
    """Those of the words or, if not `only_words`, also those of ranges and empty nodes."""

    def __init__(
        self, block: Block, names: list[str], wanted: Sequence[str] = (), only_words: bool = True
    ) -> None:
        """`names` are those of the file's fields. Unless some are `wanted`, all are read."""
        self.block = block
        self.names = list(wanted or names)
        try:
            self.spans, self.offsets = scan_rows(
                block.data,
                0,
                len(names),
                list(map(names.index, self.names)),
                tabs=True,
                id_column=names.index("id") if "id" in names and only_words else -1,
                comments=names[0] == "id",
                untabbed_comments=True,
            )
        except ScanError as error:
            found = counted(error.found, "column")
            problem = f"found {found}, but CoNLL-U has {len(names)}, separated by tabs"
            if error.found == len(names):
                problem = "the ID column holds no id such as 1, 1-2 or 2.1"
            raise BadLines(block, error.positions, problem) from None

    def column(self, name: str) -> Column:
        return Column.from_spans(self.block.data, self.spans[:, self.names.index(name)])

    def is_blank(self, name: str) -> Mask:
        ids, values = self.column(name)
        return ids == values.find_all(Strings(["_"]))[0]

    def where(self, chosen: Mask, name: str, values: Column) -> Column:
        """The field, with these values for the chosen words."""
        both = Column.concatenate([values, self.column(name)])
        new, old = both.ids.reshape(2, -1)
        return both._replace(ids=np.where(chosen, new, old))

    def with_fields(
        self,
        fields: Mapping[str, Column],
        kept: Collection[str] = (),
        keys: Mapping[str, Column] = {},
        extras: Extras = (),
    ) -> bytes:
        """Those that the text lacks are left out. In the `kept` ones, only blanks are filled.

        In MISC, the `keys` and the extras replace any of the same names.
        """
        if (keys or extras) and "misc" in self.names:
            replaced = {*keys, *(name.capitalize() for name, _ in extras)}
            misc = without_keys(fields.get("misc") or self.column("misc"), replaced)
            fields = {**fields, "misc": misc_of([misc], keys, extras)}
        numbers = [k for k, name in enumerate(self.names) if name in fields]
        cells: list[tuple[bytes, Ids, Strings]] = []
        for name in (self.names[k] for k in numbers):
            values = fields[name]
            refuse_unwritable(values, rb"[\t\r\n]", "conllu", "")
            if name in kept:
                values = self.where(self.is_blank(name), name, values)
            cells.append((b"", *values))
        return splice(self.block.data, self.spans[:, numbers], cells) if cells else self.block.data
