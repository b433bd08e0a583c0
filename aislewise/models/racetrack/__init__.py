"""Departments round a loop aisle, for revenue and adjacency (Yapicioglu 2008)."""

from aislewise.models.racetrack.model import Racetrack

MODEL = Racetrack()
