"""Draw the jobs of `same_text.py`. A job is a Python expression, made from a template and a seed.

In a template, `<a|b>` is one of its alternatives, and `$name` is drawn by `Inputs`.
Nothing here imports polyginv, so a seed gives the same job whichever checkout runs it.
"""

import random
import re
from collections.abc import Sequence
from functools import cached_property

Rows = list[list[str]]

# The terms from which the entries of each kind are summed.
TERMS = {
    "numbers": ["1", "2", "1/3", "7", "10^12"],
    "one variable": ["1", "s", "s", "s^2", "s^3"],
    "two variables": ["1", "x", "y", "x*y", "x^2"],
    "parameters": ["1", "s", "k", "a*s", "b"],
    "fractions": ["1", "s", "1/s", "1/(s + 1)", "s/(s - 2)"],
    "fractions with parameters": ["1", "k", "1/(s + a)", "1/s"],
    "floats": ["0.5", "1.25*s", "0.1*s^2", "3e-2", "s"],
    "complex": ["1", "I", "s", "I*s"],
    "square roots": ["1", "sqrt(2)", "s", "sqrt(3)*s"],
    "sines": ["1", "sin(a)", "cos(a)", "l*cos(a)", "sin(a + b)"],
    "exponentials": ["1", "s", "exp(-s)", "exp(-2*s)"],
    "algebraic numbers": ["1", "x", "2^(1/3)"],
    "roots": ["1", "x", "sqrt(x)"],
    "functions": ["1", "x", "log(x)", "q(t)", "2^x"],
    "special functions": ["1", "atan(x)", "besselj(0, x)", "pi", "gamma(x)"],
}
POLYNOMIAL = ["numbers", "one variable", "one variable", "two variables", "parameters", "floats"]
RATIONAL = [*POLYNOMIAL, "fractions", "fractions with parameters", "complex", "square roots"]
IN_S = ["one variable", "one variable", "floats", "parameters", "complex", "square roots"]

# How each language writes a matrix: its opening, what parts entries and rows, and its end.
LANGUAGES = [
    ("[", ", ", "; ", "]"),
    ("A = [", ", ", "\n", "];  % MATLAB"),
    ("syms s x y; h = 1/2; M = h*[", ", ", "; ", "]; disp(M)"),
    ("Matrix([[", ", ", "], [", "]])"),
    ("A := Matrix([[", ", ", "], [", "]]):"),
    ("<<", " | ", ">, <", ">>"),
    ("{{", ", ", "}, {", "}}  (* Mathematica *)"),
    ("A: matrix([", ", ", "], [", "])$"),
    ("R.<x,y> = QQ[]\nA = matrix(R, [[", ", ", "], [", "]])"),
    ("transpose matrix{{", ", ", "}, {", "}}"),
    ("s = poly(0, 's');\nG = [", ", ", ";  // a row\n", "]"),
]
TABLES = [("", ",", "\n", "\n"), ("", "\t", "\r\n", ""), ("# cells\n", ";", "\n", "\n")]
TEXTS = [
    r"\begin{pmatrix} x^2 & -\frac{1}{2} \\ 2xy & \frac{s+1}{s(s+2)} \end{pmatrix}",
    r"G = \frac{1}{s}\left[\begin{array}{cc} e^{-2s} & z_1^{-1} \end{array}\right]",
    r"\begin{bmatrix} \cos\theta\sin 2\phi & \dot{q} & \mathrm{i}\pi & \sqrt2 \end{bmatrix}",
    "ring r = 0,(x,y),dp; matrix A[2][2] = 3x2y, 1, xy, 2;",
    "R = QQ[x, y]\n| x2y 1 |\n| 2   y |",
    "A[1,1]=x\nA[1,2]=1\nA[2,1]=2\nA[2,2]=y",
    "(%o1) matrix([x,%i],[%pi,%e^y])",
    "[1//2 2im; 1+3im 4]",
    "2×2 Matrix{Int64}:\n 1  2\n 3  4",
    "{{Sin[x], q'[t]}, {2 x, 1.5`}}",
    "[x², −1; 2·x, 1.0D+03]",
    "[x.^2 -1; 2*x 5e-1]",
    "[lambda/3, N_1, `a b`, E^x, conj(z), abs(x), diff(q(t), t)]",
    "[1 + i, 0.3333333333333333]",
    "[1/2x]",
    "[x -y, 1]",
    "A = [1, 2]; B = [3, 4];",
    "for k = 1:2\nA = [k];\nend",
]
FILES = [
    "%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 0.25\n2 3 -4\n",
    "%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2\n3\n",
    "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2.5\n 3 4\n",
    '"","V1","V2"\n"1",1,2\n"2",3,4\n',
    "1,5;2,25\n3;4\n",
    "a,b\n1,2\n",
    "1,n/a\n2,3\n",
]


def written(rows: Rows, language: Sequence[str] = LANGUAGES[0]) -> str:
    """Return a Python literal of the text of a matrix."""
    opening, between_entries, between_rows, end = language
    return repr(opening + between_rows.join(map(between_entries.join, rows)) + end)


class Inputs:
    """The inputs of one job. Their shapes fit each other: `A` is m by n, and `S` is n by n."""

    def __init__(self, rng: random.Random, kinds: Sequence[str]) -> None:
        self.rng = rng
        kind = rng.choice(kinds)
        self.terms = TERMS[kind]
        largest = rng.choice([3, 3, 4] if kind in RATIONAL else [2, 3])
        self.m = rng.choice([1, 2, 2, largest])
        self.n = rng.choice([2, 2, largest])
        self.v = repr(next((v for v in "sxa" if re.search(rf"\b{v}\b", str(self.terms))), "s"))

    def entry(self, terms: Sequence[str] = ()) -> str:
        chosen = self.rng.sample(terms or self.terms, self.rng.choice([1, 1, 2]))
        return " + ".join(self.rng.choice(["", "", "-", "2*", "-3*"]) + term for term in chosen)

    def rows(self, m: int, n: int, terms: Sequence[str] = (), zeros: float = 0.15) -> Rows:
        """Return rows whose entries off the diagonal are zero with the probability `zeros`."""
        return [
            ["0" if i != j and self.rng.random() < zeros else self.entry(terms) for j in range(n)]
            for i in range(m)
        ]

    def dependent(self, rows: Rows) -> Rows:
        """Replace the last row by a multiple of the first."""
        factor = self.rng.choice(["2", "-1", self.rng.choice(self.terms)])
        return [*rows[:-1], [f"({factor})*({entry})" for entry in rows[0]]]

    def any_rank(self, m: int, n: int) -> Rows:
        """Return rows that are generic, sparse, dependent, or triangular with a nilpotent part."""
        structure = self.rng.choice(["generic", "sparse", "dependent", "dependent", "nilpotent"])
        rows = self.rows(m, n, zeros=0.6 if structure == "sparse" else 0.15)
        if structure == "dependent":
            return self.dependent(rows)
        if structure == "nilpotent":
            for i in range(1, m):
                rows[i] = ["0" if j <= i else entry for j, entry in enumerate(rows[i])]
        return rows

    def constants(self, m: int, n: int) -> str:
        return written(self.rows(m, n, ["1", "2", "1/2", "1", "3"]))

    def transfer(self, m: int, n: int, poles: Sequence[str], zeros: Sequence[str]) -> str:
        def entry() -> str:
            denominator = "*".join(f"({p})" for p in self.rng.sample(poles, self.rng.randint(1, 2)))
            return f"({self.rng.choice(zeros)})/({denominator})"

        return written([[entry() for _ in range(n)] for _ in range(m)])

    def continuous(self, m: int, n: int) -> str:
        poles = ["s + 1", "s + 2", "s + 3", "s - 1", "s", "s^2 + s + 1", "2*s + 0.5"]
        return self.transfer(m, n, poles, ["1", "2", "s + 4", "s - 2", "s + 5"])

    @cached_property
    def A(self) -> str:
        return written(self.any_rank(self.m, self.n))

    @cached_property
    def S(self) -> str:
        return written(self.any_rank(self.n, self.n))

    @cached_property
    def nonsingular(self) -> str:
        """A square matrix that is nonsingular but for bad luck."""
        return written(self.rows(self.n, self.n))

    @cached_property
    def large(self) -> str:
        """A square matrix that is large enough for the choice of a route to matter."""
        size = self.rng.randint(4, 8)
        terms = self.rng.choice([["1", "s", "s^2"], ["1", "x", "y"], ["1", "2", "3", "1/(s + 1)"]])
        rows = self.rows(size, size, terms, zeros=self.rng.choice([0, 0.3, 0.7]))
        return written([*rows[:-1], rows[0]] if self.rng.random() < 0.4 else rows)

    @cached_property
    def banded(self) -> str:
        """The triples of a tridiagonal matrix of 12 rows."""
        places = [(i, j) for i in range(12) for j in range(12) if abs(i - j) <= 1]
        triples = [(i, j, self.entry(["1", "2", "s"])) for i, j in places]
        return f"pg.matrix({triples}, shape=(12, 12))"

    @cached_property
    def G(self) -> str:
        return self.continuous(self.rng.randint(1, 2), self.rng.randint(1, 2))

    def __getitem__(self, name: str) -> str:
        """Return the source of an input. Those in this table are drawn anew at each use."""
        m, n, rng = self.m, self.n, self.rng
        fresh = {
            "f": lambda: repr(self.entry()),
            "another": lambda: written(self.rows(m, n)),
            "transposed": lambda: written(self.rows(n, m)),
            "column": lambda: written(self.rows(n, 1)),
            "row": lambda: written(self.rows(1, n)),
            "right_side": lambda: written(self.rows(m, 1)),
            "tall": lambda: written(self.rows(n, n - 1)),
            "wide": lambda: written(self.rows(n - 1, n)),
            "prime_row": lambda: repr("[{0}, 1 + ({0})*({1})]".format(self.entry(), self.entry())),
            "unimodular": lambda: repr(
                "[1, {0}; {1}, 1 + ({0})*({1})]".format(self.entry(), self.entry())
            ),
            "cases": lambda: written(self.rows(2, 2, ["1", "a", "b", "2"])),
            "K": lambda: self.constants(n, n),
            "B": lambda: self.constants(n, 1),
            "C": lambda: self.constants(1, n),
            "dynamics": lambda: written(self.rows(2, 2, ["1", "2", rng.choice(["a", "3"])], 0.5)),
            "g": lambda: self.continuous(1, 1),
            "g_row": lambda: self.continuous(1, 2),
            "g_column": lambda: self.continuous(2, 1),
            "g_k": lambda: self.transfer(1, 1, ["s + a", "s^2 + s + k", "s + 1"], ["k", "s + 2"]),
            "H": lambda: self.transfer(1, 1, ["z - 1/2", "z + 1/3", "z - 2", "z"], ["1", "z"]),
            "H2": lambda: self.transfer(1, 1, ["3*z1*z2 - z1 - 1", "2*z1 - 1", "z2 - 2"], ["1"]),
            "numbers": lambda: repr([[rng.randint(-9, 9) / 4 for _ in range(n)] for _ in range(m)]),
            "values": lambda: repr([rng.randint(1, 30) for _ in range(4)]),
            "point": lambda: repr({v: rng.randint(3, 9) for v in "sxyakblt"}),
            "text": lambda: written(self.rows(2, 2), rng.choice(LANGUAGES)),
            "table": lambda: written(self.rows(2, 2), rng.choice(TABLES)),
            "printed": lambda: repr(rng.choice(TEXTS)),
            "file": lambda: repr(rng.choice(FILES)),
            "damaged": self.damaged,
        }
        return fresh[name]() if name in fresh else str(getattr(self, name))

    def damaged(self) -> str:
        """Return a text that lacks one character."""
        text = self.rng.choice(TEXTS)
        place = self.rng.randrange(len(text))
        return repr(text[:place] + text[place + 1 :])


ABBREVIATIONS = {
    "DOMAIN": "domain=<'real'|'real'|'complex'|'imaginary'|'unit'>",
    "METHOD": "method='<modular|leverrier|leverrier-dense|leverrier-effective|determinantal>'",
    "FORM": "form=<'expanded'|'factored'|'fraction'>",
    "LANGUAGE": "<'text'|'latex'|'python'|'matlab'|'mathematica'>",
    "SIDE": "side=<'left'|'right'>",
    "RING": "over=<'polynomial'|'laurent'>",
    "VALUE": "<pg.matrix($A)|pg.inv($nonsingular)|pg.det($nonsingular)|pg.inv($nonsingular)[0, 0]>",
    "MATRIX": "<pg.matrix($A)|pg.inv($nonsingular)>",
    "PENCIL": "'[1, 0, 0; 0, 0, 1; 0, 0, 0]', <'[a, 0, 0; 0, 1, 0; 0, 0, 1]'|"
    "'[-1, 2, 0; 0, 1, 0; 1, 0, 1]'|'[0.5, 0, 1; 0, 2, 0; 0, 0, 1]'>, '[1; 0; -1]'",
}

# The templates stand one to a line, under the kinds of entries that they are run with.
ON_ANY_ENTRIES = """
pg.pinv($A)
pg.pinv($A, DOMAIN)
pg.drazin($S)
pg.group_inverse(<$S|$nonsingular>)
pg.inv(<$S|$nonsingular|$nonsingular|$nonsingular>)
pg.<det|adjugate|charpoly|index|core_nilpotent>($S)
pg.<det|adjugate|charpoly|index|core_nilpotent>($nonsingular)
pg.<rank|nullspace|rref|rank_normal_form>($A)
pg.<rank|nullspace|rref|full_rank_factorization>($A)
pg.ginv($A, <'1'|'12'|'13'|'14'|'123'|'124'|'134'|'1234'>)
pg.<left_inverse($tall|right_inverse($wide>)
pg.solve(<$nonsingular, $column|$wide, pg.matrix($wide) @ pg.matrix($column)|$A, $right_side>)
pg.solve($A, pg.matrix($A) @ pg.matrix($column)).<unique|particular|general($column)>
pg.lstsq($A, $right_side)
pg.verify($A, <pg.pinv($A)|pg.ginv($A)|$transposed>, <'pinv'|'1'|'13'>)
pg.verify($S, <pg.drazin($S)|$K>, <'drazin'|'group'|'inv'|'left'|'right'>)
pg.<kron|diag>($A, $row)
pg.block([[$A, $right_side], [$row, <0|1>]])
VALUE.to_text(LANGUAGE, FORM)
VALUE.to_text(LANGUAGE, FORM, digits=<None|3|6>)
VALUE.to_latex(FORM)
VALUE.to_sympy(FORM)
VALUE.<is_zero|variables>
VALUE.diff($v)
VALUE.subs(<{$v: 5}|{$v: '1/3'}|{$v: 'w + 1'}>)
MATRIX.<T|shape|adjoint(DOMAIN)>
MATRIX.<as_fraction()|to_dict()|tolist()>
pg.<matrix($S)|inv($nonsingular)>.trace()
pg.matrix($A) <+|-|==> pg.matrix($another)
pg.matrix($S) <@ pg.matrix($column)|** 2|* pg.RationalFunction($f)|/ 3>
pg.matrix($S)[<0, 1|:, 0|::-1, 1:|[1, 0], :>]
pg.RationalFunction($f) <+|-|*|/|==> pg.RationalFunction($f) ** <1|2|-1>
(1 / pg.det($nonsingular)).<numerator|denominator|factor()>
pg.RationalFunction($f).<numerator|denominator|factor()>
format(VALUE, <''|'.4g'>)
saved(VALUE)
pickle.loads(pickle.dumps(<VALUE|pg.rref($A)>))
pg.matrix(pg.matrix($A).<to_sympy()|to_text(<'text'|'python'|'matlab'|'mathematica'>)>)
pg.matrix($text)
pg.load(io.StringIO(<$text|$table>))
accelerated(pg.accelerate_sympy, pg.matrix($nonsingular).to_sympy(), <'det'|'inv'|'rank'|'rref'>)
"""
ON_RATIONAL_ENTRIES = """
pg.pinv($A, METHOD)
pg.pinv($A, method=<'greville'|'greville-polynomial'|'greville-dense'|'greville-effective'>)
pg.<pinv|drazin>($S, method=<'full-rank'|'limit'|'newton'>)
pg.<drazin($S|det($S|inv($nonsingular>, METHOD)
pg.outer_inverse($A, pg.matrix($column) @ pg.matrix($right_side).T<|, METHOD>)
pg.weighted_pinv($A, pg.diag(*range(1, $m + 1)), pg.diag(*range(2, $n + 2)), DOMAIN)
pg.ginv($A, <'1'|'12'|'13'|'14'>, choice=$transposed)
pg.full_rank_factorization($A, method=<'echelon'|'block'|'lu'|'qr'>)
pg.solve($wide, pg.matrix($wide) @ pg.matrix($K) @ pg.matrix($tall), $tall)
pg.exceptional_set($S, <'pinv'|'drazin'>)
VALUE.<degree()|degree($v)>
VALUE.limit($v, <5|7|'oo'>)
numeric(VALUE, $point)
methods.greville_steps($A, DOMAIN)
methods.append_column($A, pg.pinv($A), $right_side)
methods.<leverrier_steps|core_nilpotent_form|drazin_polynomial>($S)
methods.<limit_steps|determinantal_inverse>($A)
methods.finite_algorithm(pg.matrix($A) @ pg.matrix($A).T, pg.matrix($A).T)
methods.<rectangular_det|rectangular_inverse>($wide, <'radic'|'stojakovic'>)
systems.normal_rank($A)
"""
ON_POLYNOMIALS = """
pg.<right_inverse|nullspace>(<$prime_row|$prime_row|$wide>, RING)
pg.left_inverse(pg.matrix($prime_row).T, RING)
pg.<inv|ginv>($unimodular, RING)
pg.solve($prime_row, $f, RING)
pg.matrix($A).effective().<shape|support|variables|to_matrix()|adjoint(DOMAIN)>
pg.EffectiveStructure($S) <@|+|-> pg.EffectiveStructure($K)
saved(pg.matrix($A).effective())
pg.PolyMatrix($A).coefficient((1,) * len(pg.matrix($A).variables))
pg.Polynomial($f).coefficients($v)
methods.degree_matrix($A)
methods.<greville_steps|leverrier_steps>($S, form=<'dense'|'effective'>)
methods.interpolate($nonsingular, <'pinv'|'drazin'|'inv'|'det'>)
systems.primeness(<$wide|$prime_row>)
systems.unimodular_completion($prime_row)
"""
ON_POLYNOMIALS_IN_S = """
systems.<smith_form|hermite_form|popov_form|structure|smith_mcmillan_form>($A, variable='s')
systems.<divide|gcd>($S, $nonsingular, SIDE, variable='s')
systems.diophantine($nonsingular, $column, $column, polynomial=<True|False>)
systems.diophantine($f, $f, $f).<particular|general([1, 's'])>
"""
ON_OTHER_INPUTS = """
pg.<det|inv|rank|index>($banded)
pg.solve($banded, [1] * 12)
pg.special_cases($S, <'pinv'|'drazin'>)
pg.<pinv|drazin>($S, method='bulirsch-stoer')
pg.inv($unimodular, method='lagrange')
pg.by_cases($cases, <'pinv'|'drazin'|'group_inverse'|'inv'|'rank'|'nullspace'>)
pg.by_cases($cases, 'solve', '[1; a]', DOMAIN)
pg.by_cases($cases, <'rank'|'pinv'>).<to_sympy()|at(a=<0|1|2>, b=<0|1|-1>)>
saved(pg.by_cases($cases, <'rank'|'drazin'>))
pg.<eigenvalues|eigenspaces>(<$dynamics|$K>)
pg.expm($dynamics, <'t'|'t'|1>)
pg.expm($dynamics, 't').<diff('t')|limit('t', 0)|subs(t=2)|to_latex()>
<pg.eye($n)|pg.zeros($m, $n)|pg.variables('s k')|pg.Polynomial($f)|pg.RationalMatrix($A)>
pg.PolyMatrix.from_coefficients([$numbers, $numbers], variables='z')
pg.matrix(<$numbers|numpy.array($numbers)|sympy.Matrix($numbers)|scipy.sparse.csr_array($numbers)>)
pg.matrix(<pandas.DataFrame($numbers)|flint.fmpz_mat([$values])|symengine.Matrix([$values])>)
pg.matrix(<control.tf|scipy.signal.lti|scipy.signal.dlti>([1, 2], $values))
pg.matrix(control.ss([[0, 1], [-2, -$n]], [[0], [1]], [[1, $m]], 0))
pg.matrix([[1 / 3, 0.1 + 0.2, $n / 7]], tolerance=<None|0|1e-12>)
pg.matrix(<$printed|$printed|$printed|$damaged>)
pg.matrix($printed).to_text(LANGUAGE)
pg.load(io.<StringIO($file)|BytesIO($file.encode('utf-16'))>, header=<None|None|True|False>)
pg.load(stored(<'npy'|'npz'|'xlsx'|'mat'>, $numbers))
pg.matrix(<$G|$H|$S>).to_control()
limited(pg.settings(<max_exponent=2|max_nesting=1|max_work=1000|max_memory=5000>), pg.pinv, $A)
<pg.det($wide)|pg.eye(-1)|pg.pinv($A, method='?')|pg.matrix('[1/s]').subs(s=0)|pg.rank(None)>
methods.max_plus([$values], [[k] for k in $values])
methods.<newton_interpolation|rational_interpolation|interpolation_table>([0, 1, 2, 5], $values)
systems.<poles|zeros|structure|mcmillan_degree|smith_mcmillan_form|realization>($G)
systems.<partial_fractions|laurent_expansion|inverse_laplace|is_proper|is_stable>(<$G|$g_k>)
systems.<is_stable|is_proper|realization|inverse_z|stabilizing_controller>($H)
systems.<is_stable|is_proper|roesser_realization|stabilizing_controller>($H2)
systems.is_stable(<$H|$H2>, region='delay')
systems.stability_conditions($g_k)
systems.inverse_laplace(pg.matrix($g) * pg.RationalFunction('exp(-2*s)'))
systems.coprime_fraction($G, SIDE)
systems.<feedback|is_internally_stable>($g, $g)
systems.stabilizing_controller(<$g|$g_row>)
systems.stabilizing_controller($g).<particular|general('[1/(s + 1)]')>
systems.<left_inverse_system($g_column|right_inverse_system($g_row><||, stable=True>)
systems.match_model($g_row, $g<||, stable=True>)
systems.<transfer_matrix|system_matrix>($K, $B, $C<|, E=$K>)
systems.<is_controllable($K, $B)|is_observable($K, $C)|is_regular($K, $K)>
systems.lyapunov($K, $K, discrete=<True|False>)
systems.roesser($K, $B, $C, sizes=(1, $n - 1))
systems.fornasini_marchesini($K, $K, $B, $B, $C)
systems.<impulse_response($H, 5)|impulse_response($H2, (3, 3))|apply_filter($H, $values)>
systems.Descriptor(PENCIL).<index|projector|slow|fast|consistent_state([1, 2, 3], [1, 2])>
systems.Descriptor(PENCIL).<response([0, 0, 0], [0, 0, 1, 2])|solution([0, 0, 0], ['t^2'])>
pg.<pinv|drazin|rank>(gallery.<gap(9)|hessenberg($n)|zielke_s(3)|zielke_f(4)|zielke_z(4)>)
gallery.<seven_by_six()|two_parameter()|zielke_f(4)|zielke_z(5)|hessenberg(4)>
command(<'inverse-laplace', $g|'inverse-z', $H>, FORM)
command('convert', $A, at='s=<2|1/3>')
command(<'adjoint'|'convert'>, $A, format=LANGUAGE)
command(<'verify', $A, $transposed|'append-column', '[s]', '[1/s]', $f>)
command(<'outer-inverse', $nonsingular, $K|'weighted-pinv', $row, '[2]', pg.eye($n)>)
command(<'finite-algorithm', $nonsingular, $K|'roesser', $K, $B, $C, sizes=f'1,{$n - 1}'>)
command(<'newton-interpolation'|'rational-interpolation'|'interpolation-table'>, '0,1,2', '1,5,$n')
command(<'pinv'|'drazin'|'det'>, $S, verify=True)
command(<'descriptor', PENCIL|'descriptor-response', PENCIL, '[0; 0; 0]', '[0; 0; 1; 2]'>)
command(<'pinv'|'by-cases'|'smith-form'|'solve'>, help=True)
"""
ON_LARGER_MATRICES = """
pg.<det|rank|nullspace|adjugate|charpoly|drazin|pinv|rref>($large)
pg.<pinv|drazin|det>($large<|, method='modular'>)
pg.lstsq($large, pg.matrix($large).T[:, 0])
"""
# These take long, or vary little.
SELDOM = """
drawn(systems.<plot_gain|plot_poles|plot_response>, $g)
simplest(strategies.<polynomials|unimodular_matrices|zero_prime_matrices>())
simplest(strategies.<poly_matrices|rational_matrices>(shape=($m, $n), rank=1))
"""


def _templates() -> list[tuple[str, Sequence[str]]]:
    """Return each template with its kinds of entries, as many times as it is to be weighted."""
    groups = [
        (ON_ANY_ENTRIES, [*RATIONAL, *TERMS], 6),
        (ON_RATIONAL_ENTRIES, RATIONAL, 4),
        (ON_POLYNOMIALS, POLYNOMIAL, 3),
        (ON_POLYNOMIALS_IN_S, IN_S, 6),
        (ON_OTHER_INPUTS, ["one variable"], 6),
        (ON_LARGER_MATRICES, ["one variable"], 20),
        (SELDOM, ["one variable"], 2),
    ]
    found = []
    for lines, kinds, weight in groups:
        found += [(line, kinds) for line in lines.strip().splitlines()] * weight
    return found


TEMPLATES = _templates()
_ABBREVIATION = re.compile(rf"\b({'|'.join(ABBREVIATIONS)})\b")
_INNERMOST_CHOICE = re.compile(r"<([^<>]*)>")
# A call whose arguments can all be given as words of a command.
_PLAIN_CALL = re.compile(r"(?:pg|systems|methods)\.(\w+)\(((?:[\w$=, ']|-(?=\w))*)\)")


def job(seed: int, number: int, commands: set[str]) -> str:
    """Return the source of one job. Some calls of the functions in `commands` use the command."""
    rng = random.Random(f"{seed} {number}")
    source, kinds = TEMPLATES[number % len(TEMPLATES)]
    source = _ABBREVIATION.sub(lambda found: ABBREVIATIONS[found[1]], source)
    while _INNERMOST_CHOICE.search(source):
        source = _INNERMOST_CHOICE.sub(lambda found: rng.choice(found[1].split("|")), source)

    call = _PLAIN_CALL.fullmatch(source)
    if call and "$banded" not in source and rng.random() < 0.4:
        name = call[1].replace("_", "-")
        if name in commands:
            language = rng.choice(["text", "json", "latex", "python", "matlab", "mathematica"])
            source = f"command({name!r}, {call[2]}, format={language!r})"

    inputs = Inputs(rng, kinds)
    return re.sub(r"\$(\w+)", lambda found: inputs[found[1]], source)
