"""Where a study's steps run, and how their results are kept."""
