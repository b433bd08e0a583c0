"""The exact check of whether the bays can be filled."""
