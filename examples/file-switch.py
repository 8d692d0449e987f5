#!/usr/bin/env python3
"""A switch driver for `pce agent` whose switch is a folder. Start your own from it.

    pce agent --driver program --program examples/file-switch.py --program-arg FOLDER ...

FOLDER/cross-connects.json holds the cross-connects. To raise loss of light on a
link, put its id on a line of FOLDER/dark-links, or for a peering of
FOLDER/dark-peerings. For real equipment, replace load, store and alarms. The
requests and answers are described in docs/agents.md.
"""
import fcntl
import json
import sys
import time
from pathlib import Path

folder = Path(sys.argv[1])
table = folder / "cross-connects.json"


def load():
    return json.loads(table.read_text()) if table.exists() else []


def store(connects):
    draft = table.with_suffix(".new")
    draft.write_text(json.dumps(connects))
    draft.replace(table)


def lines(name):
    try:
        return (folder / name).read_text().splitlines()
    except FileNotFoundError:
        return []


def alarms():
    return {"failed": False, "dark_links": lines("dark-links"), "dark_peerings": lines("dark-peerings")}


def overlap(a, b):
    if any(a.get(kind) != b.get(kind) for kind in ("link", "peering", "client")):
        return False
    return "client" in a or (a["slot"] < b["slot"] + b["slots"] and b["slot"] < a["slot"] + a["slots"])


def conflict(a, b):
    # A transponder or a peering may feed several outputs: that is how 1+1 protection sends both ways.
    bridge = "link" not in a["in"] and a["in"] == b["in"]
    return overlap(a["out"], b["out"]) or (not bridge and overlap(a["in"], b["in"]))


def apply(request):
    with open(folder / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # the agent runs several changes at once
        connects = [held for held in load() if held not in request["remove"]]
        for wanted in request["add"]:
            if wanted in connects:
                continue
            for held in connects:
                if conflict(wanted, held):
                    return {"ok": False, "error": "the port is in use", "conflict": held}
            connects.append(wanted)
        store(connects)
    return {"ok": True}


def watch(request):
    """Prints the alarms when they change, and often enough to show that it is alive."""
    last, due = None, 0.0
    while True:
        now = alarms()
        if now != last or time.monotonic() >= due:
            print(json.dumps(now), flush=True)
            last, due = now, time.monotonic() + request["timeout_ms"] / 1000 / 3
        time.sleep(0.02)


def main():
    request = json.load(sys.stdin)
    folder.mkdir(parents=True, exist_ok=True)
    if request["version"] != 1:
        answer = {"ok": False, "error": "this driver speaks version 1"}
    elif request["op"] == "apply":
        answer = apply(request)
    elif request["op"] == "list":
        answer = {"ok": True, "cross_connects": load()}
    elif request["op"] == "watch":
        answer = watch(request)
    else:
        answer = {"ok": False, "error": "unknown op"}
    print(json.dumps(answer))


main()
