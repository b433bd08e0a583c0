"""The one reader of tables, for till logs and for what people type, in any usual file form."""

from aislewise.tables.table import Table, read_matrix, read_table

__all__ = ["Table", "read_matrix", "read_table"]
