"""Seeded Monte Carlo over slots, starts, drivers, faults and tolerances."""
