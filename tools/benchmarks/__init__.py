"""Benchmarks behind `make bench`; each module runs on its own."""
