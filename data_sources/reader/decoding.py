"""Run the decoder of binary files, so that a damaged one cannot take the server down with it."""

import io
import marshal
import subprocess
import sys
from collections.abc import Iterator
from typing import Literal

import data_sources.reader.decoder as decoder
from data_sources.errors import DataError
from data_sources.reader.limits import DECODER_MB, DECODER_SECONDS, MOST_CELLS, check_shape


def decoded(
    kind: Literal["workbook", "parquet"], content: bytes, damaged: str, sheet: str = ""
) -> Iterator[decoder.Record]:
    """`damaged` is the message for a file that the library cannot decode."""
    limits = [str(MOST_CELLS), str(DECODER_MB * 2**20)]
    # No sheet's name is this long or has such characters, and no argument may.
    sheet = "".join(c if c.isprintable() or c.isspace() else "?" for c in sheet[:300])
    line = [sys.executable, "-P", decoder.__file__, kind, *limits, sheet]
    try:
        done = subprocess.run(line, input=content, capture_output=True, timeout=DECODER_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise DataError(f"it takes over {DECODER_SECONDS} seconds to decode. Split it.") from error
    if done.returncode:
        cause = RuntimeError(done.stderr[-2000:].decode(errors="replace"))
        if b"memory allocation" in done.stderr or b"MemoryError" in done.stderr:
            raise DataError(
                f"it needs more than {DECODER_MB:,} MB of memory, so it is too large or damaged. "
                "Split it, or save it as CSV."
            ) from cause
        raise DataError(damaged) from cause
    output = io.BytesIO(done.stdout)
    while output.tell() < len(done.stdout):
        record: decoder.Record = marshal.loads(marshal.load(output))
        check_shape(record[1], record[2])
        yield record
