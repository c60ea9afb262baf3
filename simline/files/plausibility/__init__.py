"""Checks that what was read is plausible. They look at numbers, so they work in any language."""
