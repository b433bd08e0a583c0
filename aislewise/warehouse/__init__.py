"""The lines of all exports as Parquet, by store and month. docs/warehouse.md describes the format."""

from aislewise.intake.catalogue import Catalogue
from aislewise.warehouse.audit import Audit, audit
from aislewise.warehouse.catalogue import read_catalogue
from aislewise.warehouse.doubts import open_doubts
from aislewise.warehouse.gaps import store_gaps
from aislewise.warehouse.holdings import Holding, Holdings, holdings
from aislewise.warehouse.manifest import check_format
from aislewise.warehouse.report import Conflict, IntakeReport, Quarantined, intake_state
from aislewise.warehouse.storage import DamagedWarehouse
from aislewise.warehouse.store_baskets import StoreBaskets, sold_products, store_baskets
from aislewise.warehouse.take_in import take_in

__all__ = [
    "Audit",
    "Catalogue",
    "Conflict",
    "DamagedWarehouse",
    "Holding",
    "Holdings",
    "IntakeReport",
    "Quarantined",
    "StoreBaskets",
    "audit",
    "check_format",
    "holdings",
    "intake_state",
    "open_doubts",
    "read_catalogue",
    "sold_products",
    "store_baskets",
    "store_gaps",
    "take_in",
]
