"""The one description of a store: its floor, its goods, its rules and what stands where."""
