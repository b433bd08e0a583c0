"""Floors and layouts as drawings."""
