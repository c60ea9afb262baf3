"""What is to be built: a list of orders, or a demand per product."""
