"""Floors read from DXF drawings."""
