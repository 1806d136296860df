"""Simulation grids, their executors and their checkpoints."""
