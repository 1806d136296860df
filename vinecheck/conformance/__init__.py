"""Laws that any copula code must obey."""
