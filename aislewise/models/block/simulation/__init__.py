"""Simulated shoppers, as a second opinion on a layout."""
