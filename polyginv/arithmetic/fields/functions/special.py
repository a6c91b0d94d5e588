"""This table has the entries of the special functions, by family."""

from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx

from polyginv.arithmetic.fields.functions.entry import (
    Function,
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
    Function(
        "gamma", acb.gamma, "gamma", "z: Gamma[z]", r"z: \Gamma{\left(z\right)}", uncut=always
    ),
    Function("factorial", lambda z: (z + 1).gamma(), "factorial", "Factorial", uncut=always),
    Function("loggamma", acb.lgamma, "gammaln", "LogGamma", real=if_positive, switches=at(0)),
    Function(
        "polygamma",
        lambda order, z: z.polygamma(order),
        "w, z: psi(w, z)",
        "n, z: PolyGamma[n, z]",
        real=if_positive,
        uncut=_has_natural_order,
    ),
    Function("digamma", acb.digamma, "psi", "z: PolyGamma[z]"),
    Function("trigamma", lambda z: z.polygamma(1), "z: psi(1, z)", "z: PolyGamma[1, z]"),
    Function(
        "beta",
        _beta,
        "a: beta(a, a) | a, b: beta(a, b)",
        "a, b: Beta[a, b] | a: Beta[a, a]",
        aliases=["Beta"],
    ),
    Function(
        "binomial",
        _binomial,
        "n, w: bincoeff(n, w) | n, k: (gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1)))",
        "Binomial",
    ),
    Function("RisingFactorial", acb.rising, "pochhammer", "Pochhammer", aliases=["rf"]),
    Function(
        "FallingFactorial",
        lambda z, n: (z - n + 1).rising(n),
        "z, n: pochhammer(z - n + 1, n)",
        "z, n: FactorialPower[z, n]",
        aliases=["ff"],
    ),
    Function("harmonic", _harmonic, "n: harmonic(n)", "HarmonicNumber"),
    Function(
        "catalan",
        lambda n: 4**n * (n + 0.5).gamma() * (n + 2).rgamma() / arb.pi().sqrt(),
        "n: (gamma(2*n + 1)/(gamma(n + 1)*gamma(n + 2)))",
        "CatalanNumber",
    ),
    Function(
        "uppergamma",
        lambda s, z: z.gamma_upper(s),
        "0, z: expint(z) | s, z: (gammainc(z, s, 'upper')*gamma(s))",
        "s, z: Gamma[s, z]",
        switches=at(0),
    ),
    Function(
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
    Function("erf", acb.erf, "erf", "z: Erf[z]", uncut=always),
    Function("erfc", acb.erfc, "erfc", "Erfc", uncut=always),
    Function("erfi", acb.erfi, "erfi", "Erfi", uncut=always),
    Function("erf2", lambda a, b: b.erf() - a.erf(), "a, b: (erf(b) - erf(a))", "a, b: Erf[a, b]"),
    Function("erfinv", of_reals(arb.erfinv), "erfinv", "z: InverseErf[z]"),
    Function("erfcinv", of_reals(arb.erfcinv), "erfcinv", "InverseErfc"),
    Function("fresnels", acb.fresnel_s, "fresnels", "FresnelS"),
    Function("fresnelc", acb.fresnel_c, "fresnelc", "FresnelC"),
    Function("Ei", acb.ei, "ei", "ExpIntegralEi", real=always, switches=at(0)),
    Function(
        "expint",
        lambda n, z: z.expint(n),
        "1, z: expint(z) | n, z: expint(n, z)",
        "ExpIntegralE",
        switches=at(0),
    ),
    Function("li", _li, "logint", "LogIntegral", switches=at(0, 1)),
    Function(
        "Li",
        lambda z: _li(z) - _li(acb(2)),
        "z: (logint(z) - logint(sym(2)))",
        "z: (LogIntegral[z] - LogIntegral[2])",
        switches=at(0, 1),
    ),
    Function("Si", acb.si, "sinint", "SinIntegral", uncut=always),
    Function("Shi", acb.shi, "sinhint", "SinhIntegral", uncut=always),
    Function("Ci", acb.ci, "cosint", "CosIntegral", real=if_positive, switches=at(0)),
    Function("Chi", acb.chi, "coshint", "CoshIntegral", real=if_positive, switches=at(0)),
]


def _bessel(kind: str, real: Callable[[Known, Known], bool]) -> Function:
    return Function(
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


def _hankel(kind: int, unit: complex) -> Function:
    return Function(
        f"hankel{kind}",
        lambda order, z: z.bessel_j(order) + unit * z.bessel_y(order),
        f"n, z: besselh(n, {kind}, z)",
        f"HankelH{kind}",
        switches=at(0),
    )


def _spherical(kind: str) -> Function:
    """Return the entry of the spherical Bessel function of the kind "j" or "y"."""

    def ball(order: acb, z: acb) -> Any:
        n = integer_in(order)
        if z.is_zero() and kind == "j" and n is not None and n >= 0:
            return acb(n == 0)
        return getattr(z, f"bessel_{kind}")(order + 0.5) * (arb.pi() / 2).sqrt() / z.sqrt()

    return Function(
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
    Function("airyai", acb.airy_ai, "z: airy(0, z)", "AiryAi", uncut=always),
    Function("airybi", acb.airy_bi, "z: airy(2, z)", "AiryBi", uncut=always),
    Function("airyaiprime", lambda z: z.airy_ai(1), "z: airy(1, z)", "AiryAiPrime", uncut=always),
    Function("airybiprime", lambda z: z.airy_bi(1), "z: airy(3, z)", "AiryBiPrime", uncut=always),
]

_ZETA = [
    Function(
        "zeta", acb.zeta, "s: zeta(s)", "s: Zeta[s] | s, a: HurwitzZeta[s, a]", aliases=["Zeta"]
    ),
    Function(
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
    Function("elliptic_pi", _elliptic_pi, "ellipticPi", "EllipticPi", switches=at(1)),
    Function("elliptic_k", acb.elliptic_k, "ellipticK", "EllipticK", switches=at(1)),
    Function("elliptic_f", acb.elliptic_f, "ellipticF", "EllipticF", switches=at(1)),
    Function(
        "elliptic_e",
        lambda x, m=None: x.elliptic_e() if m is None else acb.elliptic_e_inc(x, m),
        "ellipticE",
        "EllipticE",
        switches=at(1),
    ),
]

_ORTHOGONAL = [
    Function("legendre", lambda n, z: z.legendre_p(n), "", "n, z: LegendreP[n, z]"),
    Function("chebyshevt", lambda n, z: z.chebyshev_t(n), "chebyshevT", "ChebyshevT"),
    Function("chebyshevu", lambda n, z: z.chebyshev_u(n), "chebyshevU", "ChebyshevU"),
    Function("hermite", lambda n, z: z.hermite_h(n), "", "HermiteH"),
    Function(
        "laguerre", lambda n, z: z.laguerre_l(n), "w, z: laguerreL(w, z)", "n, z: LaguerreL[n, z]"
    ),
]

# FLINT has no ball for these, or one with other conventions than SymPy's.
_ESTIMATED = [
    Function("bernoulli", None, "w, z: bernoulli(w, z)", "n, z: BernoulliB[n, z]"),
    Function("euler", None, "w: euler(w) | w, z: euler(w, z)", "EulerE"),
    Function("fibonacci", None, "n: fibonacci(n)", "Fibonacci"),
    Function("assoc_legendre", mathematica="n, m, z: LegendreP[n, m, z]"),
    Function("assoc_laguerre", mathematica="n, a, z: LaguerreL[n, a, z]"),
    Function("erf2inv", mathematica="a, b: InverseErf[a, b]"),
    Function("dirichlet_eta", mathematica="s: DirichletEta[s]"),
    Function("lerchphi", mathematica="HurwitzLerchPhi"),
    *(
        Function(name, mathematica=theirs)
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
    Function("hn1", mathematica="SphericalHankelH1"),
    Function("hn2", mathematica="SphericalHankelH2"),
    Function("Znm"),
    Function("Ynm", mathematica="SphericalHarmonicY"),
]

ENTRIES = [*_GAMMA, *_INTEGRALS, *_BESSEL, *_ZETA, *_ELLIPTIC, *_ORTHOGONAL, *_ESTIMATED]
