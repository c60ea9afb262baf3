"""What knows nothing of lines: ticks, limits, wording, compiling and cores."""
