"""The procedures of Bautista, Cano and Pereira (2005), and the look-ahead that they share."""
