"""Exact mathematics: copula calculus, Gaussian moments, bounds and rates."""
