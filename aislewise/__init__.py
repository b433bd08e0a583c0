"""From till logs to store layouts. This library has no Dagster import; docs/outputs.md lists its public names."""

__version__ = "0.1.0"
