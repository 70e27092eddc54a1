"""Rigs: whatever holds the ECU and exchanges frames with the bench."""
