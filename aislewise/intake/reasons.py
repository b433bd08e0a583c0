"""Why a line is set aside."""

from collections.abc import Mapping

from aislewise.settings.intake import Status
from aislewise.tables.table import column_key

RETURN, VOID, CANCELLED = "return", "void", "cancelled"
ZERO_QUANTITY, NEGATIVE_AMOUNT = "zero quantity", "negative amount"
NO_PRODUCT, NO_RECEIPT, NO_DATE, NO_STORE = "no product", "no receipt number", "no date", "no store"
TOTALS_ROW, REPEATED_HEADER, OTHER_STORE = "totals or remark", "repeated header", "other store"
DUPLICATE, REPLACED = "duplicate", "replaced by a later export"
UNREADABLE_DATE, UNREADABLE_NUMBER = "unreadable date", "unreadable number"
UNKNOWN_PRODUCT, LOST = "unknown product", "lost with a damaged warehouse file"

FLAGS = {"cancelled": CANCELLED, "voided": VOID, "returned": RETURN}
"""The reason that each yes-or-no column gives."""
_STATUS_WORDS = {
    RETURN: """r ret rtn return returns returned refund refunded credit creditnote retoure ruckgabe rueckgabe gutschrift
        retour remboursement avoir devolucion reso rimborso devolucao zwrot retur""",
    VOID: "v void voided linevoid itemvoid postvoid deleted storno storniert stornato sofortstorno zeilenstorno",
    CANCELLED: """cancel cancelled canceled cancellation aborted abandoned training abbruch abgebrochen bonstorno annule
        annulee annulation anulado anulada cancelado cancelada annullato annullo geannuleerd anulowany""",
}
SALE_WORDS = frozenset(
    """s sale sales sold ok normal regular item purchase complete completed paid closed valid posted delivered verkauf
    vente venta vendita venda verkoop sprzedaz payment fulfilled unfulfilled partial partiallyfulfilled
    partiallyrefunded partiallypaid pending authorized processing shipped success successful approved captured confirmed
    done open locked invoiced finished settled saleline order wccompleted wcprocessing""".split()  # noqa: SIM905
) | {""}
_SHOP_STATUS_WORDS = {
    RETURN: "fullyrefunded wcrefunded salesreturn creditmemo chargeback",
    VOID: "voidsale voidedsale",
    CANCELLED: "failed declined expired rejected wccancelled wcfailed",
}
"""Of web shops and card tills. Reading 1 counts them as sales."""
MARK_IN_NAME = r"(?i)[(\[](void|voided|cancell?ed|refund|refunded|returned)[)\]]$"
"""As Square writes ``Tea (Voided)``."""


def status_reasons(configured: Mapping[Status, list[str]], *, is_exact: bool = False) -> dict[str, str]:
    """The reason for each value of a status column, by its key. The settings add to the usual words."""
    tables = [_STATUS_WORDS] if is_exact else [_STATUS_WORDS, _SHOP_STATUS_WORDS]
    usual = {word: reason for table in tables for reason, words in table.items() for word in words.split()}
    return usual | {status_key(word): reason for reason, words in configured.items() for word in words}


def status_key(status: str) -> str:
    return status.strip() if not status.strip()[:1].isalnum() else column_key(status)
