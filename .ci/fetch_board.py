"""Start `simline board`, fetch its page with every script and style that it names, and end it."""

import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

command = [sys.executable, "-m", "simline", "board", "--no-browser", "--json", "--out", "board"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        printed = ""
        while not printed.rstrip().endswith("}"):
            printed += server.stdout.readline() or sys.exit("the board did not start")
        address, opener = json.loads(printed)["address"], build_opener(ProxyHandler({}))
        page = opener.open(address, timeout=120).read().decode()
        files = re.findall(r'(?:src|href)="([^"#]+\.(?:js|css))"', page)
        if not files or not all(opener.open(address + file, timeout=120).read() for file in files):
            sys.exit("the board's page lacks its scripts or styles")
        print(f"The board served its page and {len(files)} files.")
    finally:
        server.kill()
