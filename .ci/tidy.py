#!/usr/bin/python3
"""Runs clang-tidy on every file of a build, except those it has passed in the same state."""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "maeig-tidy"


def own_files(source: Path, found: set[Path]) -> set[Path]:
    """The file and the project's headers that it includes, directly or not."""
    found.add(source)
    for name in re.findall(r'#include [<"](.+)[>"]', source.read_text()):
        for header in (ROOT / "include" / name, source.parent / name):
            if header.is_file() and header not in found:
                own_files(header, found)
    return found


def check(build: str, tools: bytes, entry: dict[str, str]) -> bool:
    digest = hashlib.sha256(tools)
    flags = [word for word in shlex.split(entry["command"]) if word.startswith(("-D", "-std"))]
    digest.update(" ".join(flags).encode())
    for file in [ROOT / ".clang-tidy", *sorted(own_files(Path(entry["file"]), set()))]:
        # The files of a unity build name their parts by absolute paths.
        digest.update(file.read_bytes().replace(bytes(ROOT), b""))
    passed = CACHE / digest.hexdigest()
    if passed.exists():
        return True
    run = subprocess.run(["clang-tidy", "--quiet", "--extra-arg=-std=c++17",
                          "--extra-arg=-Wno-unknown-warning-option", "-p", build, entry["file"]],
                         capture_output=True, text=True)
    if run.returncode == 0:
        passed.touch()
    else:
        print(run.stdout or run.stderr, flush=True)
    return run.returncode == 0


def main(build: str) -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    tools = subprocess.check_output(["dpkg-query", "-W", "clang-tidy", "libdeal.ii-dev"])
    entries = json.loads((Path(build) / "compile_commands.json").read_text())
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda entry: check(build, tools, entry), entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
