"""Runs every benchmark, one after another: `python -m benchmarks [--jaza PATH]`."""

import subprocess
import sys

for name, arguments in (("animating", sys.argv[1:]), ("exploring", []), ("policies", [])):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
    print(flush=True)
