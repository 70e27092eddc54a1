"""Cornu's test bench: the simulated car, rigs, replay, verdicts and reports."""
