"""Provide matrices of mechanical and process models, built as people build them in SymPy."""

import inspect

import sympy as sp

HALF = sp.pi / 2
DELAYS = [2.5, 0.05, 0.2, 20, 5, 1.01, 7.5, 2, 22, 13, 1.01, 0.5, 2.5, 0.01, 2.8, 1.15]
GAINS = [2.22, -2.94, 0.017, -0.64, -2.33, 3.46, -0.51, 1.68]
GAINS += [-1.06, 3.511, 4.41, -5.38, -5.73, 4.32, -1.25, 4.78]
LAGS = [36, 23.7, 31.6, 29, 35, 32, 32, 28, 17, 12, 16.2, 17, 8, 50, 43.6, 48]


def pendulum(links):
    """The mass matrix and the forces of a chain on a cart."""
    t, g = sp.symbols("t g")
    q = sp.Matrix([sp.Function(f"q{i}")(t) for i in range(links + 1)])
    place, mass, forces = sp.Matrix([q[0], 0]), sp.zeros(links + 1), sp.zeros(links + 1, 1)
    lengths = (0, *sp.symbols(f"l:{links}"))
    for m, length, angle in zip(sp.symbols(f"m:{links + 1}"), lengths, q, strict=True):
        place = place + length * sp.Matrix([-sp.sin(angle), sp.cos(angle)])
        jacobian = place.jacobian(q)
        mass += m * jacobian.T * jacobian
        forces -= m * jacobian.T * (jacobian.diff(t) * q.diff(t) + sp.Matrix([0, g]))
    return mass, forces


def arm(offsets, lengths, twists):
    """The Jacobian, from Denavit and Hartenberg's parameters."""
    angles, pose, axes = sp.symbols(f"q1:{len(twists) + 1}"), sp.eye(4), []
    for q, d, a, twist in zip(angles, offsets, lengths, twists, strict=True):
        axes.append(pose[:3, 2])
        c, s, ca, sa = sp.cos(q), sp.sin(q), sp.cos(twist), sp.sin(twist)
        pose *= sp.Matrix(
            [[c, -s * ca, s * sa, a * c], [s, c * ca, -c * sa, a * s], [0, sa, ca, d], [0, 0, 0, 1]]
        )
    return pose[:3, 3].jacobian(angles).col_join(sp.Matrix.hstack(*axes))


def six_joint_arm(h=HALF):
    return arm([116.3, 0, 0, 118.2, 0, 130], [0, 174, 0, 0, 0, 0], [h, 0, h, -h, h, 0])


def distillation_column():
    s = sp.Symbol("s")
    parts = zip(GAINS, LAGS, DELAYS, strict=True)
    return sp.Matrix(4, 4, [k * sp.exp(-delay * s) / (lag * s + 1) for k, lag, delay in parts])


def linkage_with_a_root():
    """A mass matrix in four angles q(t), one inertia of which has a root; and the forces."""
    t = sp.Symbol("t")
    q = [sp.Function(f"q{k}")(t) for k in range(4)]
    masses, lengths = sp.symbols("m:2"), sp.symbols("l:4")
    mass = sp.Matrix(
        4, 4, lambda i, j: masses[i % 2] + i if i == j else (1 + min(i, j)) * sp.cos(q[i] - q[j])
    )
    mass[0, 0] += sp.sqrt(2 + sp.cos(q[0]))
    return mass, sp.Matrix([x * sp.sin(a) for x, a in zip(lengths, q, strict=True)]), t, q


def bicycle():
    """The mass matrix in SymPy's own test of Kane's method, which is run up to its equations."""
    from sympy.physics.mechanics.tests import test_kane3

    source, names = inspect.getsource(test_kane3.test_bicycle), dict(vars(test_kane3))
    end = source.index("\n", source.index("KM.kanes_equations"))
    exec(source[source.index("def ") : end] + "\n    return KM", names)
    return names["test_bicycle"]().mass_matrix
