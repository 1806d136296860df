"""The report on one model: a module for each topic, and `page` to join them."""
