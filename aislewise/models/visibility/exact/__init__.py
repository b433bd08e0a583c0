"""The proof that a layout is the best at its level."""
