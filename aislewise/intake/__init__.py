"""Turning retailers' exports into lines and baskets."""
