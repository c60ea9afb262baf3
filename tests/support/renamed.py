"""Runs a script as if a later release of a library had renamed some of its private parts.

`python renamed.py LIBRARY NAME,NAME SCRIPT` changes those words in the library's source as it is
imported. So the library still works, and only the code that reaches into it is surprised.
"""

import re
import sys
from importlib.machinery import SourceFileLoader

library, names, script = sys.argv[1:]
words = re.compile(rf"\b({names.replace(',', '|')})\b")
as_installed, changed = SourceFileLoader.get_code, set()


def get_code(loader, module):
    if module.partition(".")[0] in library.split(","):
        source = loader.get_source(module)
        if found := words.findall(source):
            changed.update(found)
            return compile(words.sub(r"\1_renamed", source), loader.path, "exec")
    return as_installed(loader, module)


SourceFileLoader.get_code = get_code
try:
    exec(script, {"__name__": "__main__"})
finally:
    assert changed == set(names.split(",")), f"{library} has only {changed}"
