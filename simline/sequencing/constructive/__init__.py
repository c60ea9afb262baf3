"""What the paper's procedures share: the station that they see, and the look-ahead over several."""
