"""Parquet files."""

from pathlib import Path

from pyarrow import parquet, types

from ppgref.io.formats.frames import from_frame
from ppgref.io.source import Source, check_size


def read_parquet(path: Path) -> Source:
    with path.open("rb") as stream:
        file = parquet.ParquetFile(stream)
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    while any(types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return from_frame(table.to_pandas(ignore_metadata=True))  # an index is a column like any other
