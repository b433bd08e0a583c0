"""The search for the front: short tabu walks that share one archive."""
