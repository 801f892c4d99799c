"""Mechanics only: plain functions that broadcast over arrays, in kN, m, kPa, degrees and seconds."""
