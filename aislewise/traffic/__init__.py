"""How shoppers move between the things that they buy (Gul, Lim and Xu)."""
