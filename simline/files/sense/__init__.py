"""Tests of what was read for sense. They look at the numbers, so they work in any language."""
