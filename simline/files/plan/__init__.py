"""The plan: what is built today, as a list of orders or as a demand per product."""
