"""Lines for which the buffers' identity does not hold: a change is priced by replaying it."""
