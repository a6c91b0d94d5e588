"""The public surface is pinned, and imports point down.

To add to the surface on purpose, run this file to write `data/surface.txt` again. A line that
is in a release must stay.
"""

import argparse
import ast
import graphlib
import inspect
import subprocess
import sys
from pathlib import Path

import polyginv as pg
from polyginv.cli.commands import build_parser

PINNED = Path(__file__).parent / "data" / "surface.txt"
SOURCE = Path(pg.__file__).parent
FLOORS = [
    "errors",
    "settings",
    "rings",
    "functions",
    "fields",
    "analysis",
    "matrices",
    "problems",
    "reading writing",
    "published",
    "solvers",
    "modes strata",
    "values",
    "algebra",
    "inverses",
    "accelerate gallery methods strategies systems",
    "__init__",
    "cli",
    "__main__",
]


def signature(function):
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def describe(name, value):
    if inspect.isfunction(value):
        yield name + signature(value)
    elif hasattr(value, "_fields"):
        yield f"{name}: {', '.join(value._fields)}"
    elif inspect.isclass(value):
        bases = [
            b.__name__ for b in value.__bases__ if b.__name__ not in ("Value", "OwnValue", "object")
        ]
        yield f"{name} < {', '.join(bases)}".rstrip(" <")
        for base in (b for b in value.__mro__ if b.__module__.startswith("polyginv")):
            for member in sorted(vars(base)):
                made_by_users = member in ("__new__", "__init__") and base.__name__ not in (
                    "Cases",
                    "Controllers",
                    "Solution",
                    "DiophantineSolution",
                    "Verdict",
                )
                if made_by_users or not member.startswith("_"):
                    attribute = getattr(value, member)
                    yield f"{name}.{member}" + (signature(attribute) if callable(attribute) else "")


def surface():
    for module in (pg, pg.methods, pg.systems, pg.gallery, pg.strategies):
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    actions = build_parser()._actions
    (commands,) = (a.choices for a in actions if isinstance(a, argparse._SubParsersAction))
    flags = {
        name: [s for a in parser._actions for s in a.option_strings or [a.dest]]
        for name, parser in commands.items()
    }
    common = [flag for flag in flags["rank"] if all(flag in own for own in flags.values())]
    yield "polyginv COMMAND " + " ".join(common)
    for name, own in flags.items():
        yield " ".join(["polyginv", name, *(flag for flag in own if flag not in common)])


def test_the_surface_is_pinned():
    assert list(surface()) == PINNED.read_text().splitlines()


def imports():
    """For each module, those of ours that it imports, inside functions too."""
    paths = {path.relative_to(SOURCE).with_suffix("").parts: path for path in SOURCE.rglob("*.py")}
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
                graph[module] |= {
                    base,
                    *((*base, alias.name) for alias in node.names),
                } & paths.keys()
    return graph


def test_imports_point_down_with_no_cycles():
    floor = {name: k for k, names in enumerate(FLOORS) for name in names.split()}
    graph = imports()
    for module, used in graph.items():
        for other in used:
            assert other[0] == module[0] or floor[other[0]] < floor[module[0]], (module, other)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph) > 50


def test_each_file_name_has_one_meaning():
    names = [path.name for path in SOURCE.rglob("*.py") if not path.name.startswith("__")]
    assert len(set(names)) == len(names)


def test_heavy_packages_wait_for_their_first_use():
    code = "import sys, polyginv; str(polyginv.pinv('[x, y]')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"sympy", "numpy", "networkx", "tqdm", "mpmath"}.intersection(loaded)


if __name__ == "__main__":
    PINNED.write_text("\n".join(surface()) + "\n")
