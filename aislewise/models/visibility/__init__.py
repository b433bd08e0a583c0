"""Categories on fixtures, for the most exposure (Gul, Lim and Xu). docs/models/visibility.md is the manual."""

from aislewise.models.visibility.model import Visibility

MODEL = Visibility()
