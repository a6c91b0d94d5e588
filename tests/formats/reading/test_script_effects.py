"""A script is refused unless the effect of its statements on the matrix is certain."""

import io

import pytest

import polyginv as pg

each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")
readers = each("read", [pg.matrix, lambda text: pg.load(io.StringIO(text))], ids=["text", "file"])

READ = {
    "A=[3,4];\n%{\nA=[1,2];\n%}": "[3, 4]",
    "%{\nA=[1,2];\n%}\nA=[3,4];": "[3, 4]",
    "A=[3,4];\n#{\nA=[1,2];\n#}": "[3, 4]",
    "A=[1,2;\n%{\n5,6;\n%}\n3,4]": "[1, 2; 3, 4]",
    "k:1$ /* not\nk:2$\n*/ A:matrix([k*%i],[2])$": "[I; 2]",
    "k=1; (* 5% more:\nk=2; *) A={{k,2}}": "[1, 2]",
    "k=1\n#=\nk=2\n=#\nA=[k 2]": "[1, 2]",
    "k=1\n-*\nR=ZZ/2[x]\nk=2\n*-\nA=matrix{{k,2}}": "[1, 2]",
    'k=1\n"""\nk=2\n"""\nA=Matrix([[k,2]])': "[1, 2]",
    "k=1\n'''\nk=2\n'''\nA=Matrix([[k,2]])": "[1, 2]",
    "#=====\nk=1 # in a/*\nk=2 # */\nA=[k 2]": "[2, 2]",
    "%{ one line\nA=[1,2]": "[1, 2]",
    "{{q'''[t], p'''[t]}}": "[diff(q(t), t, 3), diff(p(t), t, 3)]",
    "a=1; b=2; clear b; A=[a,1]": "[1, 1]",
    "a=1; clear; a=2; A=[a,1]; clear a": "[2, 1]",
    "clear all, clc\nsyms a real\nassume(a, 'positive')\nA=[a,1]": "[a, 1]",
    "kk=QQ; R=kk[x]\n| x2 1 |": "[x^2, 1]",
    "K=QQ\nR.<x>=K[]\nF=R.fraction_field()\nA=matrix(F,[[1/x,1]])": "[1/x, 1]",
    "R=PolynomialRing(QQ,['x','y'])\nx,y=R.gens()\nA=matrix(R,[[x,y]])": "[x, y]",
    "RR=2; CC=RR/4; A=[RR,CC]": "[2, 1/2]",
    "R=QQ[a,b,c,d,e]\no2 = | 2e2 3e+1 e-2 |": "[2*e^2, 3*e + 1, e - 2]",
    "R=RR[x]\no2 = | 2e2 1.5e-1x |": "[200, 3*x/20]",
    "Ts = 0.5 %s\nA=[Ts,1]": "[1/2, 1]",
    "Ts = 0.5; %s\nA=[Ts,1]": "[1/2, 1]",
    "m = 2 % kg\nk = 3 % 2 springs\nA=[m,k]": "[2, 3]",
    "a = 1//2\nA = [a 1]": "[1/2, 1]",
    "a = 2 // gain\nA = [a %s]": "[2, s]",
    "A = Matrix([[1, 2]]) # 7 % 4": "[1, 2]",
    "Matrix([[1, 2]]) % comment": "[1, 2]",
    "A=Matrix([[1,2]])\nprint(A.rank())\nA": "[1, 2]",
    "k=2; A:={{k,1}}; A": "[2, 1]",
    "k:=2: A:=Matrix([[k,1]]): k:=3:": "[2, 1]",
    "A:matrix([a,b,c]);": "[a, b, c]",
    "(%o1) matrix([a,b,c])": "[a, b, c]",
    "A = Matrix([a,b,c])": "[a; b; c]",
    "syms q(t); A=[cos(q), sin(q(t))]": "[cos(q(t)), sin(q(t))]",
    "syms q(t) r; v=diff(q,t); A=[v q r]": "[diff(q(t), t), q(t), r]",
    "syms q(t); syms q; A=[q 1]": "[q, 1]",
    "A=[1,2]; B=transpose(A)": "[1; 2]",
}


@readers
@each("text", READ)
def test_what_is_certain_is_read(read, text):
    assert read(text) == pg.matrix(READ[text])


REFUSED = {
    "never closed": ["A=[3,4];\n%{\nA=[1,2];"],
    "inside this comment": ["A=[3,4];\n%{\n%{\n%}\nA=[1,2];\n%}", "k=1; (* (* *) k=2; *) A={{k}}"],
    "string": ['k=1\ns="""\nk=2\n"""\nA=[k]', "k=1; s='a; k=2; b=1'; A=[k]"],
    "stands for": [
        "a=1; syms a; A=[a,1]",
        "a=1; clear a; A=[a,1]",
        "a=1; clear; A=[a,1]",
        "a=1; clc, clear all; A=[a,1]",
        "a=1; clearvars; A=[a,1]",
        "a=1; Clear[a]; A={{a,1}}",
        'a=1; ClearAll["Global`*"]; A={{a,1}}',
        "a=1\na=Symbol('a')\nA=Matrix([[a,1]])",
        "a=1\nvar('a')\nA=Matrix([[a,1]])",
        "b=1\nvar('a:c')\nA=Matrix([[b,1]])",
        "a=1\nfrom sympy.abc import a\nA=Matrix([[a,1]])",
        "a=1\nfrom sympy.abc import *\nA=Matrix([[a,1]])",
        "x=1; R=QQ[x]; A=matrix{{x,1}}",
        "b=1; R=QQ[a..c]; A=matrix{{b,1}}",
        "x=1\nR.<x>=QQ[]\nA=matrix(R,[[x,1]])",
        "a:1$ kill(all)$ A:matrix([a],[1])$",
        "a:=1; restart; A:=Matrix([[a,1]]);",
        "A=Matrix([[1],[2]])\nprint(A.row_swap(0,1))\nA",
        "A=Matrix([[1],[2]])\nB=A\nx=B.row_swap(0,1)\nA",
        "a=1; b=(a=2); A={{a}}",
        "a=1; b=a++; A={{a}}",
        "A={{1}}; b=AppendTo[A,{2}]; A",
        "syms X [2 2]; B=X*[1,2;3,4]",
        "syms I(t); A=[I(t),1]",
    ],
    "between quotes": ["a:=1: a:='a': A:=Matrix([[a,1]]);"],
    "may change the matrix": [
        "a=1; b=2; clearvars -except b; A=[a,1]",
        "a:=1; b:=2; unassign('a'); A:=Matrix([[a,1]]);",
        "a=1; b=2; parameters; A=[a,1]",
        "alias(q=q(t)):\nA:=Matrix([[cos(q),1]]);",
        "depends(q,t)$\nA:matrix([cos(q)],[1])$",
    ],
    "characteristic 0": [
        "kk=ZZ/101; R=kk[x]; A=matrix{{x,102}}",
        "kk=GF 4; R=kk[x]; A=matrix{{x,102}}",
        "modulus:5$ A:matrix([x],[7])$",
        "R=QQ[x]; S=R/(x^2); A=matrix{{x^2}}",
        "ZZ/2[x]\nA=matrix{{2*x}}",
        "R.<x,y>=FreeAlgebra(QQ)\nA=matrix(R,[[x*y-y*x]])",
        "R.<x>=QQ[]\nS.<y>=R.quotient(x^2)\nA=matrix(S,[[y^2]])",
        "K=Qp(5)\nR.<x>=K[]\nA=matrix(R,[[x]])",
    ],
    "give the ring": ["o2 = | 2e2 3e+1 e-2 |"],
    "may be an operator": [
        "from sympy import *\nn = 7 % 4\nA = Matrix([[n, 1]])",
        "from sympy import *\nn = 7//2\nA = Matrix([[n, 1]])",
        "A = Matrix([[7//2, 1]])",
        "k = 4\nn = 7 % k\nA = [n 1]",
        "m=x+1 // Expand; A={{m,1}}",
    ],
    "either value": ["k=2; A:={{k,1}}; k=3; A", "k=2; p:=k; k=3; A={{p,1}}"],
    "value of X": ["X=sym('X',[2 2]); B=X*[1,2;3,4]", "X=symbols('a b')\nB=Matrix([X])"],
    "whole value": [
        "A=Matrix([[a,1],[2,3]])\nB=A\nB[0,0]=7\nA",
        "A=Matrix([[a,1],[2,3]])\nB=A\nA[0,0]=7\nB",
        "const a = 2\nA = [a 1]",
    ],
    r"transpose\(": ["A=[1,2]; B=A.'", "A=[1,2]; B=A'", "A=Matrix([[1,2]])\nB=A.T"],
}


@readers
@each(("cause", "text"), [(cause, text) for cause in REFUSED for text in REFUSED[cause]])
def test_the_rest_is_refused(read, cause, text):
    with pytest.raises(pg.PolyginvError, match=cause):
        read(text)
