"""A module for each format of recording, and `detection`, which tells them apart."""
