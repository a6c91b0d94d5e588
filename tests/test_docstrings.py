"""Every example in a docstring runs."""

import doctest
import importlib
import pkgutil

import pytest

import polyginv as pg

MODULES = [importlib.import_module(m.name) for m in pkgutil.walk_packages(pg.__path__, "polyginv.")]
EXAMPLES = [test for m in MODULES for test in doctest.DocTestFinder().find(m) if test.examples]


@pytest.mark.parametrize("test", EXAMPLES, ids=lambda test: test.name)
def test_example(test):
    test.globs = {"pg": pg}
    report = []
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=report.append)
    assert not result.failed, "".join(report)
