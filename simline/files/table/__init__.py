"""The scenario table: from a grid, by way of its layout, to a `Scenario`."""
