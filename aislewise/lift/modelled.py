"""The gain in sales that a workspace's latest proposals expect."""

from statistics import median

from pydantic import BaseModel, ValidationError

from aislewise.errors import InputError
from aislewise.evidence.record import Evidence
from aislewise.workspace import Workspace


class _Model(BaseModel):
    evidence: Evidence


class _Proposal(BaseModel):
    """The part of proposal.json that is needed here."""

    models: dict[str, _Model] = {}


def modelled_gain(ws: Workspace) -> float | None:
    """The median held-out gain in revenue, over the stores that are advised to change and whose model gives one.

    A gain in exposure or adjacency is no gain in sales, so it does not count. None if the median is not above 0.
    """
    gains = []
    for path in sorted(ws.proposals.glob("[!.]*/latest.json")):
        try:
            models = _Proposal.model_validate_json(path.read_bytes()).models.values()
        except ValidationError:
            raise InputError("this proposal cannot be read", file=path, remedy="Pass --gain instead") from None
        advised = [model.evidence for model in models if model.evidence.verdict == "change"]
        gains += [gain.change for evidence in advised for gain in evidence.gains if gain.key == "revenue"][:1]
    return median(gains) if gains and median(gains) > 0 else None
