"""The words in which a cell says yes or no."""

YES = frozenset("1 1.0 1,0 x y t j yes true ja oui si sí sim tak wahr vrai".split())  # noqa: SIM905
NO = frozenset("0 0.0 0,0 ? - n f no false nein non nee nie falsch faux na nan null".split()) | {""}  # noqa: SIM905
