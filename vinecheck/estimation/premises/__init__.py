"""Tests of what the theory takes for granted, on the data themselves. A module for each premise."""
