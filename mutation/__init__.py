"""Checks the checker, by seeding wrong formulas into the claims and the kernels.

A developer's tool, which is not installed. Run `python -m mutation` in the repository's root.
"""
