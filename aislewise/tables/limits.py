"""Limits on a file, well above real use. docs/data.md states them."""

LINE_BYTES = 4 << 20
EMPTY_LINES = 2_000_000
"""In a row. A spreadsheet may save a million."""
COLUMNS = 50_000
PACKING_RATIO = 200
"""Till logs pack 5 to 50 times. An archive may unpack to this many times its size, or to `UNPACKED_FLOOR`."""
UNPACKED_FLOOR = 256 << 20
IN_MEMORY_BYTES = 2 << 30
"""For what cannot be read in pieces: a workbook, a JSON array, Parquet inside an archive."""
WORKSHEET_CELLS = 100_000_000
ARCHIVE_MEMBERS = 10_000
TABLE_ROWS = 5_000_000
"""For a table that is read whole. Logs have no such limit."""
