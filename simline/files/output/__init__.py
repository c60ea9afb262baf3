"""What simline writes."""
