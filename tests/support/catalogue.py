"""Provide the named matrices that every method is tested on.

They are the papers' examples, inputs that break plain code, and the gallery.
"""

import json

import polyginv as pg
from polyginv.solver.methods import METHODS
from support import DATA

EDGE, PUBLISHED = (
    json.loads((DATA / name).read_text()) for name in ("edge.json", "published.json")
)
GALLERY = [
    {"id": f"{make.__name__}-{n}-{op}", "op": op, "A": make(n)}
    for make, n in [
        (pg.gallery.zielke_s, 5),
        (pg.gallery.zielke_z, 4),
        (pg.gallery.zielke_f, 5),
        (pg.gallery.hessenberg, 4),
        (pg.gallery.gap, 5),
    ]
    for op in ("pinv", "drazin", "det")
]
CASES = {case["id"]: case for case in EDGE + PUBLISHED + GALLERY}


def methods_for(kind):
    return [name for name, method in METHODS.items() if kind in method.kinds]


def run(case, a, **options):
    """A determinant comes back as a 1x1 matrix."""
    if case["op"] == "outer":
        return pg.outer_inverse(a, case["W"], **options)
    if "domain" in case:
        options["domain"] = case["domain"]
    return pg.matrix(getattr(pg, case["op"])(a, **options))


def may_refuse(method, a, result, domain=None):
    """Whether a method does not apply."""
    if method == "lagrange":
        return not isinstance(result, pg.PolyMatrix)
    several = len(a.variables) > 1 or "complex" in str(domain) or "exp" in str(a)
    return method == "bulirsch-stoer" and several and result != 0 * result
