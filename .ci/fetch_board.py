"""Start `simline board` on a file, fetch its page, its files and its plan, and end it."""

import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

command = [sys.executable, "-m", "simline", "board", sys.argv[1], "--no-browser", "--json"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        printed = ""
        while not printed.rstrip().endswith("}"):
            printed += server.stdout.readline() or sys.exit("the board did not start")
        address, opener = json.loads(printed)["address"], build_opener(ProxyHandler({}))

        def fetch(path: str) -> bytes:
            return opener.open(address + path, timeout=120).read()

        named = re.findall(r'(?:src|href)="([^"#]+\.(?:js|css))"', fetch("").decode())
        files = {*named, "static/main.js", "static/replay.js", "template.xlsx"}
        if not all(map(fetch, files)) or not json.loads(fetch("api/state"))["plan"]["rows"]:
            sys.exit("the board lacks one of its files, or its plan")
        print(f"The board served its page, its plan and {len(files)} files.")
    finally:
        server.kill()
