"""What sells together: association rules, and the REL chart made from them (Ozgormus and Smith, 2020)."""
