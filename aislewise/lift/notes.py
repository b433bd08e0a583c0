"""What was done about gaps in a measurement, as sentences."""

from collections.abc import Sequence
from datetime import timedelta

from aislewise.errors import listing
from aislewise.lift.persistence import YEAR
from aislewise.lift.readings import Reading
from aislewise.lift.verdict import OBSTACLES


def treatments(readings: Sequence[Reading], weeks: int) -> list[str]:
    measured = [(reading, reading.gap.weeks) for reading in readings if reading.gap]
    if not measured:
        return []

    def ended(reading: Reading) -> bool:
        end = reading.change.end_day
        return end is not None and end < reading.change.first_day + timedelta(weeks=weeks)

    cases = {f"{text}. Left out": [r for r in readings if r.obstacle == key] for key, text in OBSTACLES.items()}
    cases |= {
        "A layout that ended early counts for the whole weeks that it stood. If it was undone for selling badly, "
        "the lift flatters. Ended early": [reading for reading, _ in measured if ended(reading)],
        "Weeks in which a store was shut or has no data are skipped, and do not count as no sales. With such weeks "
        "after the change": [reading for reading, used in measured if sum(used >= 0) < weeks and not ended(reading)],
        "A week with missing days is judged on its other days. With such days after the change": [
            reading for reading, _ in measured if reading.days_missing
        ],
        "With no sales from a year before, a store's own seasons are unknown and the interval is wider. With a "
        "shorter history": [reading for reading, used in measured if used[0] >= -YEAR],
    }
    return [f"{text}: {_stores(found)}." for text, found in cases.items() if found]


def _stores(readings: Sequence[Reading]) -> str:
    names = list(dict.fromkeys(reading.change.store for reading in readings))
    return f"store{'s' * (len(names) > 1)} {listing(names)}"
