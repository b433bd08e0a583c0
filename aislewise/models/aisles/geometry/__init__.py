"""The floor, its aisles, the sub-areas between them and their exposure."""
