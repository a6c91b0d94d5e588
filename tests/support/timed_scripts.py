"""Time a script of another system in a process of its own, and stop it at a limit.

The script creates the file "started" when its setup is done. Its clock and its limit count from
there.
"""

import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

STARTUP = 120  # seconds that are allowed for starting and reading


def timed(setup, work):
    return f"""import time
{setup}
open('started', 'w').close()
start = time.perf_counter()
{work}
print('seconds', time.perf_counter() - start, flush=True)"""


def _wait(process, seconds, until=lambda: False):
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline and not until():
        time.sleep(0.02)


def run_script(command, script, limit):
    """Seconds; infinity if it computed for `limit` seconds and was stopped; or "failed"."""
    with tempfile.TemporaryDirectory() as folder:
        path, started, log = (Path(folder, name) for name in ("job.input", "started", "log"))
        path.write_text(script)
        command = (
            [part.format(path) for part in command] if "{}" in command[-1] else [*command, path]
        )
        with log.open("w") as stream:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=subprocess.STDOUT,
                cwd=folder,
                start_new_session=True,
            )
        try:
            _wait(process, STARTUP, until=started.exists)
            if not started.exists():
                return "failed"
            _wait(process, limit)
        finally:
            if stopped := process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        output = log.read_text()
    if "rror" in output:
        return "failed"
    if found := re.search(r"seconds ([\d.]+(?: ?[eE]-?\d+)?)", output):
        return float(found[1].replace(" ", ""))
    return float("inf") if stopped else "failed"
