"""The stepwise estimator, its margins and its covariance."""
