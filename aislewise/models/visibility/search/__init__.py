"""The search for good layouts: annealing and tabu search over blocks of pieces."""
