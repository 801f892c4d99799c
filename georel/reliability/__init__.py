"""Probability only: variables, problems and the methods that solve them. Knows no soil."""
