"""The planning board: a page in the browser, served from this machine, over `planning/`.

The server holds the plan and calls the library. The page draws, and computes no figure of its own.
Nothing here is part of the released surface, except the format of the saved work.
"""
