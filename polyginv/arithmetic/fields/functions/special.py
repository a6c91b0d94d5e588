"""The entries of the special functions, by family."""

from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx

from polyginv.arithmetic.fields.functions.entry import (
    FunctionEntry,
    Known,
    always,
    at,
    if_positive,
    integer_in,
    of_reals,
)

_ONE = acb(1)
_MOST_ELLIPTIC_PI_BITS = 400


def _binomial(n: acb, k: acb) -> acb:
    """Return the binomial coefficient. As in SymPy, it is zero for a negative integer k."""
    if (whole := integer_in(k)) is not None and whole < 0:
        return acb(0)
    return (n - k + 1).rising(k) * (k + 1).rgamma()


def _harmonic(n: acb, order: acb = _ONE) -> acb:
    if order == 1:
        return (n + 1).digamma() + arb.const_euler()
    return order.zeta() - order.zeta(n + 1)


def _beta(a: acb, b: acb | None = None) -> acb:
    b = a if b is None else b
    return a.gamma() * b.gamma() * (a + b).rgamma()


def _has_natural_order(order: Known, _: Known) -> bool:
    return order.integer is not None and order.integer >= 0


_GAMMA = [
    FunctionEntry(
        "gamma", acb.gamma, "gamma", "z: Gamma[z]", r"z: \Gamma{\left(z\right)}", uncut=always
    ),
    FunctionEntry("factorial", lambda z: (z + 1).gamma(), "factorial", "Factorial", uncut=always),
    FunctionEntry("loggamma", acb.lgamma, "gammaln", "LogGamma", real=if_positive, switches=at(0)),
    FunctionEntry(
        "polygamma",
        lambda order, z: z.polygamma(order),
        "w, z: psi(w, z)",
        "n, z: PolyGamma[n, z]",
        real=if_positive,
        uncut=_has_natural_order,
    ),
    FunctionEntry("digamma", acb.digamma, "psi", "z: PolyGamma[z]"),
    FunctionEntry("trigamma", lambda z: z.polygamma(1), "z: psi(1, z)", "z: PolyGamma[1, z]"),
    FunctionEntry(
        "beta",
        _beta,
        "a: beta(a, a) | a, b: beta(a, b)",
        "a, b: Beta[a, b] | a: Beta[a, a]",
        aliases=["Beta"],
    ),
    FunctionEntry(
        "binomial",
        _binomial,
        "n, w: bincoeff(n, w) | n, k: (gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1)))",
        "Binomial",
    ),
    FunctionEntry("RisingFactorial", acb.rising, "pochhammer", "Pochhammer", aliases=["rf"]),
    FunctionEntry(
        "FallingFactorial",
        lambda z, n: (z - n + 1).rising(n),
        "z, n: pochhammer(z - n + 1, n)",
        "z, n: FactorialPower[z, n]",
        aliases=["ff"],
    ),
    FunctionEntry("harmonic", _harmonic, "n: harmonic(n)", "HarmonicNumber"),
    FunctionEntry(
        "catalan",
        lambda n: 4**n * (n + 0.5).gamma() * (n + 2).rgamma() / arb.pi().sqrt(),
        "n: (gamma(2*n + 1)/(gamma(n + 1)*gamma(n + 2)))",
        "CatalanNumber",
    ),
    FunctionEntry(
        "uppergamma",
        lambda s, z: z.gamma_upper(s),
        "0, z: expint(z) | s, z: (gammainc(z, s, 'upper')*gamma(s))",
        "s, z: Gamma[s, z]",
        switches=at(0),
    ),
    FunctionEntry(
        "lowergamma",
        lambda s, z: z.gamma_lower(s),
        "s, z: (gammainc(z, s)*gamma(s))",
        "s, z: Gamma[s, 0, z]",
        switches=at(0),
    ),
]


def _li(z: acb) -> acb:
    return z if z.is_zero() else z.li()


_INTEGRALS = [
    FunctionEntry("erf", acb.erf, "erf", "z: Erf[z]", uncut=always),
    FunctionEntry("erfc", acb.erfc, "erfc", "Erfc", uncut=always),
    FunctionEntry("erfi", acb.erfi, "erfi", "Erfi", uncut=always),
    FunctionEntry(
        "erf2", lambda a, b: b.erf() - a.erf(), "a, b: (erf(b) - erf(a))", "a, b: Erf[a, b]"
    ),
    FunctionEntry("erfinv", of_reals(arb.erfinv), "erfinv", "z: InverseErf[z]"),
    FunctionEntry("erfcinv", of_reals(arb.erfcinv), "erfcinv", "InverseErfc"),
    FunctionEntry("fresnels", acb.fresnel_s, "fresnels", "FresnelS"),
    FunctionEntry("fresnelc", acb.fresnel_c, "fresnelc", "FresnelC"),
    FunctionEntry("Ei", acb.ei, "ei", "ExpIntegralEi", real=always, switches=at(0)),
    FunctionEntry(
        "expint",
        lambda n, z: z.expint(n),
        "1, z: expint(z) | n, z: expint(n, z)",
        "ExpIntegralE",
        switches=at(0),
    ),
    FunctionEntry("li", _li, "logint", "LogIntegral", switches=at(0, 1)),
    FunctionEntry(
        "Li",
        lambda z: _li(z) - _li(acb(2)),
        "z: (logint(z) - logint(sym(2)))",
        "z: (LogIntegral[z] - LogIntegral[2])",
        switches=at(0, 1),
    ),
    FunctionEntry("Si", acb.si, "sinint", "SinIntegral", uncut=always),
    FunctionEntry("Shi", acb.shi, "sinhint", "SinhIntegral", uncut=always),
    FunctionEntry("Ci", acb.ci, "cosint", "CosIntegral", real=if_positive, switches=at(0)),
    FunctionEntry("Chi", acb.chi, "coshint", "CoshIntegral", real=if_positive, switches=at(0)),
]


def _bessel(kind: str, real: Callable[[Known, Known], bool]) -> FunctionEntry:
    return FunctionEntry(
        f"bessel{kind}",
        lambda order, z: getattr(z, f"bessel_{kind}")(order),
        f"bessel{kind}",
        f"Bessel{kind.upper()}",
        real=real,
        switches=at(0),
    )


def _first_kind_is_real(order: Known, z: Known) -> bool:
    """Whether the Bessel functions J and I are known to be real at these real arguments."""
    return z.positive or order.integer is not None


def _hankel(kind: int, unit: complex) -> FunctionEntry:
    return FunctionEntry(
        f"hankel{kind}",
        lambda order, z: z.bessel_j(order) + unit * z.bessel_y(order),
        f"n, z: besselh(n, {kind}, z)",
        f"HankelH{kind}",
        switches=at(0),
    )


def _spherical(kind: str) -> FunctionEntry:
    """Return the entry of the spherical Bessel function of the kind "j" or "y"."""

    def ball(order: acb, z: acb) -> Any:
        n = integer_in(order)
        if z.is_zero() and kind == "j" and n is not None and n >= 0:
            return acb(n == 0)
        return getattr(z, f"bessel_{kind}")(order + 0.5) * (arb.pi() / 2).sqrt() / z.sqrt()

    return FunctionEntry(
        f"{kind}n",
        ball,
        f"n, z: (sqrt(sym(pi)/2)*bessel{kind}(n + 1/2, z)/sqrt(z))",
        f"SphericalBessel{kind.upper()}",
    )


_BESSEL = [
    _bessel("j", _first_kind_is_real),
    _bessel("i", _first_kind_is_real),
    _bessel("y", if_positive),
    _bessel("k", if_positive),
    _hankel(1, 1j),
    _hankel(2, -1j),
    _spherical("j"),
    _spherical("y"),
    FunctionEntry("airyai", acb.airy_ai, "z: airy(0, z)", "AiryAi", uncut=always),
    FunctionEntry("airybi", acb.airy_bi, "z: airy(2, z)", "AiryBi", uncut=always),
    FunctionEntry(
        "airyaiprime", lambda z: z.airy_ai(1), "z: airy(1, z)", "AiryAiPrime", uncut=always
    ),
    FunctionEntry(
        "airybiprime", lambda z: z.airy_bi(1), "z: airy(3, z)", "AiryBiPrime", uncut=always
    ),
]

_ZETA = [
    FunctionEntry(
        "zeta", acb.zeta, "s: zeta(s)", "s: Zeta[s] | s, a: HurwitzZeta[s, a]", aliases=["Zeta"]
    ),
    FunctionEntry(
        "polylog", lambda s, z: z.polylog(s), "polylog", "s, z: PolyLog[s, z]", switches=at(1)
    ),
]


def _elliptic_pi(n: acb, x: acb, m: acb | None = None) -> acb:
    """Return the elliptic integral of the third kind, at a limited precision.

    FLINT integrates numerically in part of the plane, which takes minutes at high precision.
    """
    with ctx.workprec(min(ctx.prec, _MOST_ELLIPTIC_PI_BITS)):
        return acb.elliptic_pi(n, x) if m is None else acb.elliptic_pi_inc(n, x, m)


_ELLIPTIC = [
    FunctionEntry("elliptic_pi", _elliptic_pi, "ellipticPi", "EllipticPi", switches=at(1)),
    FunctionEntry("elliptic_k", acb.elliptic_k, "ellipticK", "EllipticK", switches=at(1)),
    FunctionEntry("elliptic_f", acb.elliptic_f, "ellipticF", "EllipticF", switches=at(1)),
    FunctionEntry(
        "elliptic_e",
        lambda x, m=None: x.elliptic_e() if m is None else acb.elliptic_e_inc(x, m),
        "ellipticE",
        "EllipticE",
        switches=at(1),
    ),
]

_ORTHOGONAL = [
    FunctionEntry("legendre", lambda n, z: z.legendre_p(n), "", "n, z: LegendreP[n, z]"),
    FunctionEntry("chebyshevt", lambda n, z: z.chebyshev_t(n), "chebyshevT", "ChebyshevT"),
    FunctionEntry("chebyshevu", lambda n, z: z.chebyshev_u(n), "chebyshevU", "ChebyshevU"),
    FunctionEntry("hermite", lambda n, z: z.hermite_h(n), "", "HermiteH"),
    FunctionEntry(
        "laguerre", lambda n, z: z.laguerre_l(n), "w, z: laguerreL(w, z)", "n, z: LaguerreL[n, z]"
    ),
]

# FLINT has no ball for these, or one with other conventions than SymPy's.
_ESTIMATED = [
    FunctionEntry("bernoulli", None, "w, z: bernoulli(w, z)", "n, z: BernoulliB[n, z]"),
    FunctionEntry("euler", None, "w: euler(w) | w, z: euler(w, z)", "EulerE"),
    FunctionEntry("fibonacci", None, "n: fibonacci(n)", "Fibonacci"),
    FunctionEntry("assoc_legendre", mathematica="n, m, z: LegendreP[n, m, z]"),
    FunctionEntry("assoc_laguerre", mathematica="n, a, z: LaguerreL[n, a, z]"),
    FunctionEntry("erf2inv", mathematica="a, b: InverseErf[a, b]"),
    FunctionEntry("dirichlet_eta", mathematica="s: DirichletEta[s]"),
    FunctionEntry("lerchphi", mathematica="HurwitzLerchPhi"),
    *(
        FunctionEntry(name, mathematica=theirs)
        for name, theirs in {
            "appellf1": "AppellF1",
            "factorial2": "Factorial2",
            "gegenbauer": "GegenbauerC",
            "jacobi": "JacobiP",
            "lucas": "LucasL",
            "mathieuc": "MathieuC",
            "mathieucprime": "MathieuCPrime",
            "mathieus": "MathieuS",
            "mathieusprime": "MathieuSPrime",
            "riemann_xi": "RiemannXi",
            "stieltjes": "StieltjesGamma",
            "subfactorial": "Subfactorial",
        }.items()
    ),
    FunctionEntry("hn1", mathematica="SphericalHankelH1"),
    FunctionEntry("hn2", mathematica="SphericalHankelH2"),
    FunctionEntry("Znm"),
    FunctionEntry("Ynm", mathematica="SphericalHarmonicY"),
]

ENTRIES = [*_GAMMA, *_INTEGRALS, *_BESSEL, *_ZETA, *_ELLIPTIC, *_ORTHOGONAL, *_ESTIMATED]
