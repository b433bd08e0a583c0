"""The three steps: the racetrack, the allocation and the strips."""
