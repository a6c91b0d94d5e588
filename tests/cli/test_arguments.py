"""The command takes named matrices, saved cases and regions, and its help offers valid choices."""

import re

import numpy as np
import pytest

import polyginv as pg
from polyginv.cli import main
from polyginv.cli.commands import build_parser
from polyginv.solver.methods import METHODS

each = pytest.mark.parametrize


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(arguments)
        printed = capsys.readouterr()
        return status, (printed.err if status else printed.out).strip()

    return run


def test_one_of_several_matrices(run):
    np.savez("plant.npz", A=[[2, 0], [0, 3]], B=[[4], [9]])
    assert run("det", "plant.npz", "--name", "A") == (0, "6")
    assert run("solve", "plant.npz:A", "plant.npz:B") == (0, "[2;\n 3]")
    assert re.search("A, B.*--name", run("det", "plant.npz")[1])
    assert "absent.npz" in run("det", "absent.npz:A")[1]
    assert "no file" in run("det", "[1]", "--name", "A")[1]


def test_one_part_of_a_saved_result(run):
    run("descriptor", "[1]", "[a]", "-o", "parts.json")
    assert run("convert", "parts.json:projector") == (0, "[1]")


@each(
    ("kind", "point", "value"),
    [("pinv", "k=1", "[0]"), ("pinv", "k=3", "[1/2]"), ("rank", "k=1", "0")],
)
def test_saved_cases_at_a_point(run, kind, point, value):
    cases = pg.by_cases("[k - 1]", kind)
    pg.save(cases, "cases.json")
    assert run("convert", "cases.json", "--at", point) == (0, value)
    assert "k = 1" in run("convert", "cases.json")[1]
    assert run("convert", "cases.json", "-o", "again.json")[0] == 0
    assert pg.load("again.json") == cases
    assert "convert --at" in run("det", "cases.json")[1]


@each(
    ("text", "region"),
    [("delay", "delay"), ("s=continuous, z=discrete", {"s": "continuous", "z": "discrete"})],
)
def test_regions(text, region):
    assert build_parser().parse_args(["is-stable", "[1]", "--region", text]).region == region


@each(
    ("text", "cause"),
    [("s=left", "unknown region"), ("s=", "NAME=VALUE"), ("s=delay,s=discrete", "two regions")],
)
def test_bad_regions(run, text, cause):
    assert cause in run("is-stable", "[1]", "--region", text)[1]


def test_repeated_regions_and_domains_are_merged(run):
    flags = ["--region", "s=continuous", "--region", "z=discrete"]
    assert run("is-stable", "[1/((s-1)*(z-1/2))]", *flags)[1].startswith("False")
    options = build_parser().parse_args(["pinv", "--domain", "x=real", "--domain", "z=unit"])
    assert options.domain == {"x": "real", "z": "unit"}


@each(("second", "cause"), [("real", "two domains"), ("x=real", "once for all")])
def test_repeated_choices_may_conflict(run, second, cause):
    assert cause in run("pinv", "[x]", "--domain", "unit", "--domain", second)[1]


WITH_METHODS = {
    **{name: ["[2]"] for name in ("adjugate", "charpoly", "det", "drazin", "group-inverse")},
    **{name: ["[2]"] for name in ("inv", "pinv", "full-rank-factorization", "interpolate")},
    "outer-inverse": ["[2]", "[1]"],
    "weighted-pinv": ["[2]", "[1]", "[2]"],
    "interpolation-table": ["0,1", "1,2"],
}


@each("command", WITH_METHODS)
def test_the_help_offers_the_methods_that_work(run, capsys, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "500")
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered = re.search(r"--method METHOD\s+one of: (.*)", capsys.readouterr().out)[1].split(", ")
    arguments = [command, *WITH_METHODS[command], "--method"]
    assert {x for x in {*METHODS, *offered} if run(*arguments, x)[0] == 0} == set(offered)
