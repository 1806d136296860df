"""The pair-copula protocol, and a module per family."""
