"""Parquet. pyarrow is optional and slow to import, so that waits until it is needed."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fasttag.files.workbook import Workbook
from fasttag.pipeline.annotations import Annotations
from fasttag.pipeline.writers.base import Part, Writer
from fasttag.pipeline.writers.records import Records
from fasttag.pipeline.writers.values import Units


class ParquetWriter(Writer):
    """Its parts are Arrow tables."""

    is_one_package = needs_columns = needs_types = True

    def write(self, annotations: Annotations) -> Part:
        return self.write_records(Records({}), annotations)

    def write_records(self, records: Records, annotations: Annotations) -> Part:
        import fasttag.pipeline.writers.arrow as arrow

        extras = self.extras(annotations)
        if self.pipeline.fields:
            units = Units.texts(annotations) if records else Units.sentences(annotations)
            values = self.field_values(annotations, units)
            if not (records or annotations.has_text):
                values.pop("tokens", None)
            added = arrow.table_of_values(values, records.nulls)
            return arrow.extended(
                records.arrow() if records else arrow.sentence_heads(annotations), added
            )
        if records.stay_in_arrow and annotations.has_text:
            return arrow.extended(
                records.arrow(), arrow.table_of_texts(annotations, extras, records.nulls)
            )
        table = arrow.table_of_sentences(annotations, extras, records.nulls)
        if records.stay_in_arrow:
            return arrow.extended(records.arrow(), table.remove_column(0))
        if not (others := [name for name in records.columns if name != records.text_key]):
            return table
        owners = records.owners(annotations, annotations.batch.offsets[:-1])
        if records and not annotations.has_text:  # an empty sentence has a row too
            owners = np.arange(len(owners))
        return arrow.with_own_columns(table, records.arrow().select(others), owners)

    @classmethod
    def packaged(cls, parts: Iterator[Any], workbooks: list[Workbook]) -> Iterator[bytes]:
        import fasttag.pipeline.writers.arrow as arrow

        return arrow.parquet_file(parts)
