"""Builds sessions and reads results for the tests, the examples and the benchmark.

Nothing here shares code with the solver, so each checks the other's idea of the file formats.
"""
