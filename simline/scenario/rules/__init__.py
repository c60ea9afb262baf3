"""Plant rules: the table as it is written, and what each of its rows means for today's units."""
