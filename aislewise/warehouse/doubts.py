"""The doubts about a workspace's exports that no setting has settled."""

from aislewise.warehouse.manifest import read_manifest
from aislewise.workspace import Workspace


def open_doubts(ws: Workspace) -> list[str]:
    """As sentences, and as of the last intake."""
    return read_manifest(ws).doubts or []
