"""How far a fit can be trusted at its own d and n."""
