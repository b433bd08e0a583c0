"""How shoppers cross a floor: walkways, walks between stops, routes through a basket, and reach."""
