"""The field's public formats, in which rules on options stand for stations."""
