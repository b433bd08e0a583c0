"""The one yardstick for layouts on a floor: the margin that they earn, and what it costs to get there."""
