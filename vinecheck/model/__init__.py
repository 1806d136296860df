"""Structures and vines, the sweeps through them, and conversion to other libraries."""
