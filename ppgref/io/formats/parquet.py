"""Parquet files."""

from pathlib import Path

from ppgref.io.formats.frames import from_frame
from ppgref.io.formats.glimpse import Glimpse
from ppgref.io.source import Request, Source, check_size


def matches(file: Glimpse) -> bool:
    return file.head.startswith(b"PAR1\x15") or file.suffix == ".parquet"


def read(path: Path, request: Request) -> Source:
    from pyarrow import parquet, types

    with path.open("rb") as stream:
        file = parquet.ParquetFile(stream)
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
    while any(types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return from_frame(table.to_pandas(ignore_metadata=True))  # an index is a column like any other
