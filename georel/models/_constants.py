"""Physical constants that several models share."""

WATER = 9.81  # kN/m³, the unit weight of water
