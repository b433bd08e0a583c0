"""Dagster assets and checks: thin wrappers round the library, one file a stage."""
