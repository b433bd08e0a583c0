"""The ``[rules]`` table of aislewise.toml."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from aislewise.documents import Strict

Letter = Annotated[
    Literal["A", "E", "I", "O", "U", "X", "XX"],
    BeforeValidator(lambda value: value.strip().upper() if isinstance(value, str) else value),
]
DEFAULT_SCORES: dict[str, float] = {"A": 125, "E": 25, "I": 5, "O": 0, "U": 0, "X": -25, "XX": -125}


class Rating(Strict):
    """How close two things should stand, and why. The order of ``a`` and ``b`` does not matter."""

    a: str
    b: str
    rating: Letter
    reason: str = ""


class RuleSettings(Strict):
    """Thresholds are inclusive and exact. A pair rates A above ``a_confidence``, E from ``e_confidence``, else I."""

    method: Literal["confidence", "adjusted"] = "confidence"
    """What rates the REL chart: the rules that pass these thresholds, or `aislewise.affinity.adjusted`."""
    min_support: float = 0.015
    min_confidence: float = 0.40
    min_lift: float = Field(1.1, ge=0)
    a_confidence: float = 0.60
    e_confidence: float = 0.55
    max_length: int = Field(2, ge=2, le=6)
    scores: dict[Letter, float] = Field(default_factory=dict)
    groups: dict[str, list[str]] = Field(default_factory=dict)
    ratings: list[Rating] = Field(default_factory=list)

    @field_validator("min_support", "min_confidence", "a_confidence", "e_confidence")
    @classmethod
    def _is_a_share(cls, value: float, info: ValidationInfo) -> Any:
        if not 0 <= value <= 1:
            hint = f"For {value:g}%, write {value / 100:g}" if 1 < value <= 100 else "For 1.5%, write 0.015"
            raise ValueError(f"{info.field_name} is a share from 0 to 1, not a percentage or a count. {hint}")
        return value

    @model_validator(mode="after")
    def _bands_are_in_order(self) -> Self:
        if self.e_confidence > self.a_confidence:
            raise ValueError("e_confidence is above a_confidence. Lower it")
        return self
