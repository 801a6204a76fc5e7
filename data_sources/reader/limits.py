"""How much the reader takes on. Each limit is checked before the work that it bounds."""

from data_sources.errors import DataError

LARGEST_FILE_MB = 50
LARGEST_UNPACKED_MB = 300
LARGEST_ARCHIVE_MB = 1_000  # unpacked
MOST_MEMBERS = 2_000
MOST_COLUMNS = 30_000
MOST_CELLS = 15_000_000
MOST_SERIES = 5_000
DECODER_MB = 2_000
DECODER_SECONDS = 60


def check_shape(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise DataError(f"it has more than {MOST_COLUMNS:,} columns. Split it.")
    if rows * columns > MOST_CELLS:
        raise DataError(
            f"its {rows:,} rows and {columns:,} columns make more than {MOST_CELLS:,} cells. Split "
            "it, or delete stray cells far from the table."
        )


def check_series(count: int) -> None:
    if count > MOST_SERIES:
        raise DataError(f"it holds more than {MOST_SERIES:,} series. Keep those that you need.")
