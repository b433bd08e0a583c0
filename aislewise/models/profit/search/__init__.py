"""The search: changes to single runs of shelf and exchanges between runs, and the best set of them."""
