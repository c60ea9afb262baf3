"""Pictures of a day. Each plot draws on the `ax` given, or on a new one, and returns it."""
