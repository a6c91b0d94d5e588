"""One run of the command: read, compute, verify, write."""

import inspect
import logging
import os
import re
import signal
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Thread, current_thread, main_thread
from typing import Any, TextIO

from polyginv.cli import output
from polyginv.cli.commands import (
    LIMITS,
    MATRIX_OPTIONS,
    OPERATIONS,
    PLAIN_POSITIONALS,
    build_parser,
)
from polyginv.cli.output import allow_unicode
from polyginv.errors import ArgumentError, CheckError, PolyginvError, located, warn
from polyginv.formats.reading.imaginary_unit import declared_variables
from polyginv.inverses.basic import det
from polyginv.inverses.building import matrix
from polyginv.inverses.case_list import Cases
from polyginv.inverses.files import Saved, load, loads, write_atomically
from polyginv.inverses.verification import Verdict, verify
from polyginv.settings import settings
from polyginv.values.matrices import RationalMatrix

_LOOKS_LIKE_A_PATH = re.compile(r"[^\[\]{}();,]*\.[A-Za-z]\w*|(?:~|\.*)/[^\[\]{}();,]*")
_MAY_BE_A_PATH = re.compile(r"[^\W\d][\w-]*(?:/[\w-]+)*")  # read as a matrix, with a warning


def _is_path(argument: str) -> bool:
    return os.path.exists(argument) or bool(_LOOKS_LIKE_A_PATH.fullmatch(argument))


def _from_file(argument: str, options: Namespace) -> Saved | None:
    """Read standard input, FILE or FILE:NAME. None if the argument is text."""
    if argument == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ArgumentError("give a matrix, the path of a file, or standard input")
        with located("standard input"):
            return loads(sys.stdin.buffer.read(), options.header, options.name)
    path, _, name = argument.rpartition(":")
    if name and _is_path(path) and not os.path.exists(argument):
        return load(path, name, header=options.header)
    return load(argument, options.name, header=options.header) if _is_path(argument) else None


def _read(argument: str, options: Namespace) -> RationalMatrix | Cases:
    """Read one matrix argument: text, a file or standard input. Only `convert` takes cases."""
    saved = _from_file(argument, options)
    if isinstance(saved, Cases):
        if options.command != "convert":
            raise ArgumentError(
                "the file holds cases, and no matrix; choose one with `polyginv convert --at`"
            )
        return saved
    if saved is not None:
        return matrix(saved)
    variables = getattr(options, "variables", None) or ""
    with declared_variables(re.findall(r"\w+", variables)):
        result = matrix(argument)
    if _MAY_BE_A_PATH.fullmatch(argument):
        warn(f"there is no such file as {argument}, so it is read as the matrix [{argument}]")
    return result


def _arguments(options: Namespace) -> dict[str, Any]:
    """Return the keyword arguments for the command's function, with its matrices read."""
    given = {}
    texts = [value for value in vars(options).values() if isinstance(value, str)]
    if options.name is not None and not any(text == "-" or _is_path(text) for text in texts):
        raise ArgumentError("--name chooses a matrix in a file, and no file is given")
    for name, parameter in inspect.signature(OPERATIONS[options.command]).parameters.items():
        value = getattr(options, name)
        if value is None:
            continue
        positional = parameter.kind is not parameter.KEYWORD_ONLY and name not in PLAIN_POSITIONALS
        if not positional and name not in MATRIX_OPTIONS:
            given[name] = value
        elif given:  # an error names the argument, unless that is the first
            with located(name):
                given[name] = _read(value, options)
        else:
            given[name] = _read(value, options)
    return given


def _verify(command: str, given: dict[str, Any], result: Any) -> None:
    """Test the result exactly, for --verify. Raises `CheckError` if it fails."""
    a = given["A"]
    if command == "det":  # no equation defines it, so a second method must agree
        other_method = "auto" if given.get("method") == "leverrier" else "leverrier"
        holds: Any = result == det(a, method=other_method)
    elif command == "solve":
        left_side = a @ result @ given["B"] if "B" in given else a @ result
        holds = left_side == given["C"]
    else:
        kind = given.get("kind", "1") if command == "ginv" else command.replace("-", "_")
        keywords = {name: given[name] for name in ("domain", "M", "N", "W") if name in given}
        holds = verify(a, result, kind, **keywords)
    if not holds:
        raise CheckError(f"verification gave {holds!r}")
    print("verified", file=sys.stderr)


def _start_worker() -> None:
    """Make a worker process ignore Ctrl-C, and end with the command, however that ends."""
    import multiprocessing

    def exit_with(parent: Any) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=exit_with, args=[multiprocessing.parent_process()], daemon=True).start()


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends. A process started in it inherits the mask."""
    if not hasattr(signal, "pthread_sigmask") or current_thread() is not main_thread():
        yield
        return
    received: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if received:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def _workers(count: int) -> Iterator[Any]:
    """Give a pool of processes that never outlive the command, or None for a single job."""
    if count < 1:
        raise ArgumentError(f"--jobs must be at least 1, not {count}")
    if count == 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    class Pool(ProcessPoolExecutor):
        def submit(self, *job: Any, **named: Any) -> Any:
            with _interrupts_deferred():  # a worker may start here
                return super().submit(*job, **named)

    before = set(multiprocessing.active_children())
    pool = Pool(count, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        for process in set(multiprocessing.active_children()) - before:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _run(options: Namespace) -> int:
    """Run the parsed command, and return its exit status."""
    if options.verbose:
        logging.basicConfig(format="%(message)s")
        logging.getLogger("polyginv").setLevel(logging.DEBUG)
    flags = vars(options)
    limits = {name: flags[name] for name in LIMITS if flags[name] is not None}
    progress = _is_terminal(sys.stderr) if options.progress is None else options.progress
    with _workers(options.jobs) as pool, settings(executor=pool, progress=progress, **limits):
        given = _arguments(options)
        result = output.plain(OPERATIONS[options.command](**given))
        if getattr(options, "verify", False):
            _verify(options.command, given, result)
        if options.at:
            known = {name for value in given.values() for name in getattr(value, "variables", ())}
            result = output.substituted(result, dict(options.at), known)
        default = "json" if (options.output or "").lower().endswith(".json") else "text"
        for_people = not options.output and _is_terminal(sys.stdout)
        form = getattr(options, "shown_form", None)
        text = output.render(result, options.format or default, form, options.digits, for_people)
    if options.output:
        write_atomically(options.output, text + "\n")
    elif text:
        allow_unicode(text)
        print(text, flush=True)
    return 1 if isinstance(result, Verdict) and not result else 0


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print("polyginv: warning:", message, file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status.

    That is 0, or 1 for a failed `verify`, 2 for an error, and 130 for Ctrl-C.
    """
    arguments = list(sys.argv[1:] if argv is None else argv)
    arguments[:1] = [name.replace("_", "-") for name in arguments[:1]]  # the command's name
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _run(build_parser(arguments).parse_args(arguments))
    except BrokenPipeError:  # the reader has had enough; keep Python from flushing at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (PolyginvError, OSError, UnicodeError) as error:
        print("polyginv: error:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("polyginv: interrupted", file=sys.stderr)
        return 130
