import galois
import numpy as np
import pytest

from code_files import G9, HAMMING, G, P, dual, lines, read, read_all, same, shifts
from qthunt import Code, InputError

FLAT, A, H = np.ravel(G).tolist(), np.array(G)[:, 3:].tolist(), dual(G, 5).tolist()
TALL, WIDE = [*G, [1] * 8], [[*row, 1] for row in G]


def matlab(rows):
    return "[" + ";\n  ".join(lines(" ", rows=rows).splitlines()) + "]"


def prompted(first, rest, text):
    return first + text.replace("],", "],\n" + rest)


SCRIPTS = [
    f"F := GF(5); // [1, 2]\nG := Matrix(F, 3, 8, {FLAT});\nC := LinearCode(G);",
    f"G := Matrix(GF(5), 8, {FLAT});",
    f"G := KMatrixSpace(GF(5), 3, 8) ! {FLAT};\ntime d := MinimumDistance(LinearCode(G) : Nthreads := 2);\nprint d;",
    f'C := LinearCode<GF(5), 8 | {str(G)[1:-1]}>;\nC;\nH := ParityCheckMatrix(C);\nprintf "%o\\n", #C;',
    f"V := VectorSpace(GF(5), 8);\nC := LinearCode(sub<V | [V!r : r in {G}]>);",
    f"A := Matrix(GF(5), {A});\nC := LinearCode(HorizontalJoin(IdentityMatrix(GF(5), Nrows(A)), A));",
    f"H := Matrix(GF(5), {H});\nC := Dual(LinearCode(H));\nMinimumWeight(C);",
    f"H := Matrix(GF(5), {H});\nC := LinearCode(Nullspace(Transpose(H)));",
    f"C := LinearCode(Matrix(GF(5), {WIDE}));\nC := PunctureCode(C, {{9}});",
    f"C := LinearCode(RowSubmatrix(Matrix(GF(5), {TALL}), 1, 3));",
    f"f := function(C) return 1; end function;\n"
    f'C := LinearCode(Matrix(GF(5), {G}));\nif Length(C) eq 8 then\n print "ok";\nend if;',
    prompted("> ", "> ", f"C := LinearCode(Matrix(GF(5), {G}));") + "\n> MinimumDistance(C);\n4\n",
    "Dear all,\nhere is my code (it's new):\n" + f"G := Matrix(GF(5), {G});\nBest regards\n",
    f"G := {G} * One(GF(5));;",
    f'G := Z(5)^0 * {TALL};;\nC := GeneratorMatCode(G{{[1..3]}}, "mine", GF(5));;',
    f"G := Z(5) * {WIDE};;\nC := GeneratorMatCode(G{{[1..3]}}{{[1..8]}}, GF(5));;",
    f"C := CheckMatCode({H}, GF(5));",
    f"A := {A} * Z(5)^0;; I := IdentityMat(3, GF(5));;\nG := List([1..3], i -> Concatenation(I[i], A[i]));;",
    prompted("gap> ", "> ", f"G := {G} * Z(5);;")
    + "\ngap> C := GeneratorMatCode(G, GF(5));\na linear [8,3,1..4]3..5 code",
    f"G = matrix(GF(5), {G})",
    f"G = matrix(GF(5), 3, {FLAT})\nC = LinearCode(G)\nprint(f'd = {{C.minimum_distance()}}')",
    f"G = MatrixSpace(GF(5), 3, 8)({FLAT})",
    "F = GF(5)\nG = matrix([\n" + lines(", ", "  vector(F, [{}]),") + "])",
    lines(", ", "v{i} = vector(GF(5), [{}])"),
    lines(", ", "r{i} = [{}]") + "G = Matrix(GF(5), [r1, r2, r3])",
    f"A = matrix(GF(5), {H})\nC = LinearCode(A.right_kernel().basis_matrix())",
    f"A = matrix(GF(5), {TALL})\nC = LinearCode(A[:-1])",
    f"A = matrix(GF(5), {WIDE})\nLinearCode(A[:, 0:8]).minimum_distance()",
    f"A = matrix(GF(5), {G[:2]}).stack(vector(GF(5), {G[2]}))",
    f"G = identity_matrix(GF(5), 3).augment(matrix(GF(5), {A}))",
    f"G = block_matrix([[identity_matrix(GF(5), 3), matrix(GF(5), {A})]])",
    f"C = codes.from_parity_check_matrix(matrix(GF(5), {H}))",
    f"print(LinearCode(matrix(GF(5), {WIDE})).punctured([8]).minimum_distance())",
    prompted("sage: ", "....: ", f"G = matrix(GF(5), {G})") + "\nsage: G\n" + lines(" ", "[{}]"),
    prompted(">>> ", "... ", f"G = np.array({G}, dtype=np.uint8)"),
    prompted("In [3]: ", "   ...: ", f"G = np.array({G})"),
    f"import numpy as np\nA = np.array({A})\nk, r = A.shape\nG = np.hstack([np.eye(k, dtype=int), A])\n"
    "H = np.hstack([-A.T, np.eye(r)]) % 5",
    f"import numpy as np\n\ndef min_distance(M):\n    return 0\n\n"
    f"G = np.array({np.array(G).T.tolist()}).T\nprint(min_distance(G))",
    f"rows = []\nfor r in {G}:\n    rows.append(r)\nG = matrix(GF(5), rows)",
    f"import galois\nGF = galois.GF(5)\nH = GF({H})\nG = H.null_space()",
    f"import numpy as np\n# parity-check matrix\nM = np.array({H})",
    "G = matrix(GF(5), [[int(c) for c in s] for s in " + str(lines("").split()) + "])",
    f"C = LinearCode(matrix(GF(5), {H}))\n%time C.dual_code().minimum_distance()",
    f"C = LinearCode(matrix(GF(5), {H}).right_kernel().matrix())",
    f"G := Matrix(GF(5), {TALL});\nRemoveRow(~G, 4);\nC := LinearCode(G);\nNumberOfWords(C, 4);",
    f"A := Matrix(GF(5), {TALL});\nC := LinearCode(A);\nMinimumDistance(sub<C | A[1], A[2], A[3]>);",
    f"C := LinearCode(Submatrix(Matrix(GF(5), {WIDE}), [1..3], [1..8]));",
    f"C := LinearCode(SubmatrixRange(Matrix(GF(5), {TALL}), 1, 1, 3, 8));",
    f"C := LinearCode(HorizontalJoin(ScalarMatrix(GF(5), 3, 2), 2 * Matrix(GF(5), {A})));",
    f"G := {G} * Z(5);;\nTriangulizeMat(G);",
    f"G = np.append(np.fliplr(np.array({np.fliplr(G[:2]).tolist()})), {G[2:]}, axis=0)",
    f"A = {matlab(A)};\nG = cat(2, I3, repmat(A, 1, 1));",
    f"clear all; clc\nA = {matlab(A)};\nG = [eye(3), A];  % systematic\ndisp(G)",
    f"A = {matlab(np.array(G).T)}';",
    f"A = {matlab(TALL)};\nG = A(1:end-1, :);",
    f">> A = {matlab(A)};\n>> G = mod([eye(3) 6*A], 5)\n\nG =\n\n" + lines("   "),
    f"C := LinearCode(Matrix(GF(5), {G}));\nStandardForm(C);\nMinimumDistance(C);",
    f"S, f := StandardForm(LinearCode(Matrix(GF(5), {G})));\nMinimumDistance(S);",
    f"C = LinearCode(matrix(GF(5), {G}))\nC.standard_form()",
    f"restart;\nwith(LinearAlgebra):\nG := Matrix({G});\nRank(G);",
    f"with(LinearAlgebra[Modular]):\n# generator\nG := Matrix(3, 8, {G}):\nG;",
]
NUMPY = f"import numpy as np\nfrom itertools import product\nG = np.array({G})\n"
MESSAGES = "for m in product(range(5), repeat=3)"
SEARCHES = [
    f"{NUMPY}best = 8\n{MESSAGES}:\n    w = np.count_nonzero(np.dot(m, G) % 5)\n    if 0 < w < best:\n        best = w",
    f"{NUMPY}d = min(np.count_nonzero(np.array(m) @ G % 5) {MESSAGES} if any(m))\nprint('d =', d)",
    f"{NUMPY}ws = []\n{MESSAGES}:\n    if not any(m):\n        continue\n    ws.append(sum(m @ G % 5 != 0))\nprint(ws)",
    f"{NUMPY}i, d = 1, float('inf')\nwhile i < 125:\n    d = min(d, sum([i, i // 5, i // 25] @ G % 5 > 0))\n    i += 1",
    f"C := LinearCode(Matrix(GF(5), {G}));\nd := 8;\n"
    "for c in C do\n  if c ne 0 and Weight(c) lt d then d := Weight(c); end if;\nend for;\nprint d;",
    f"C := GeneratorMatCode({G} * Z(5), GF(5));;\nd := 8;;\n"
    "for c in Elements(C) do\n  w := WeightCodeword(c);\n  if w > 0 and w < d then d := w; fi;\nod;",
    f"C = LinearCode(matrix(GF(5), {G}))\nd = min(c.hamming_weight() for c in C if c != 0)",
    f"G = {matlab(G)};\nd = 8;\nfor i = 1:124\n  d = min(d, nnz(mod(de2bi(i, 3, 5) * G, 5)));\nend\ndisp(d)",
]


@pytest.mark.parametrize("text", SCRIPTS, ids=lambda text: text[:30])
def test_steps_are_followed(text):
    assert same(read(text, 5), G)


@pytest.mark.parametrize("text", SEARCHES, ids=lambda text: text[-30:])
def test_a_search_by_brute_force_is_passed_over_with_a_note(text):
    assert same(read(text, 5), G)
    assert "search for weights" in read_all(text, 5)[0].notes[0]


@pytest.mark.parametrize(
    "body",
    [
        "w = np.count_nonzero(m @ G[:, 1:] % 5)",
        "w = np.count_nonzero(G @ m % 5)",
        "w = np.count_nonzero(np.dot(G, m) % 5)",
        "w = np.count_nonzero(m @ G.T % 5)",
        "w = np.count_nonzero(m @ np.delete(G, 0, 1) % 5)",
        "G = (G + sum(m)) % 5",
        "M = G; w = sum(m @ M[:, 1:])",
        "G.sort(); w = sum(m @ G)",
    ],
)
def test_a_loop_that_may_weigh_another_code_is_refused(body):
    with pytest.raises(InputError, match=r"line [45]"):
        read(f"{NUMPY}{MESSAGES}:\n    {body}", 5)


@pytest.mark.parametrize(
    "text",
    [
        "F<w> := GF(9);\nG := Matrix(F, [[1, 0, w, w^2, 2], [0, 1, w^3, w^7, w]]);",
        "F<t> := GF(3, 2);\nG := Matrix(F, [[1, 0, t, t^2, -1], [0, 1, t^3, t^7, t]]);",
        "F := GF(3^2);\nG := Matrix(F, [[1, 0, F.1, F.1^2, 2], [0, 1, $.1^3, F.1^7, F.1]]);",
        "a := Z(9);;\nG := [[1, 0, a, a^2, 2], [0, 1, a^3, a^7, a]] * One(GF(9));;",
        "F = GF(9, 'b'); b = F.gen()\nG = matrix(F, [[1, 0, b, b^2, 2], [0, 1, b**3, b + 2, b]])",
        f"import galois\nG = galois.GF(3**2)({G9})",
        f"GF({G9}, order=3^2)",
    ],
)
def test_symbols_of_an_extension_field(text):
    assert same(read(text), G9)


@pytest.mark.parametrize(("q", "modulus"), [(8, "x^3 + x^2 + 1"), (9, "x^2 + 1"), (9, "x^2 + x + 2")])
def test_another_modulus_keeps_the_weights(q, modulus):
    field = galois.GF(q, irreducible_poly=modulus, compile="python-calculate")
    p, rows = field.characteristic, np.random.default_rng(q).integers(q, size=(2, 12))
    messages = field([[a, b] for a in range(q) for b in range(q)])
    words = messages[:, :1] * field(rows[0]) + messages[:, 1:] * field(rows[1])
    weights = dict(zip(*np.unique(np.count_nonzero(np.array(words), axis=1), return_counts=True), strict=True))
    sums = str([[f"{s % p} + {s // p % p}*t + {s // p // p}*t^2" for s in row] for row in rows]).replace("'", "")
    for text in (
        f'K = galois.GF({q}, irreducible_poly="{modulus}")\nG = K({rows.tolist()})',
        f"K = galois.GF({q}, irreducible_poly={int(field.irreducible_poly)})\nG = K({rows.tolist()})",
        f'K = galois.GF({q}, irreducible_poly="{modulus}")\nG = np.array({rows.tolist()})',
        f'K = galois.GF({q}, irreducible_poly="{modulus}")\nG = np.array({rows.tolist()}).view(K)',
        f"R.<x> = GF({p})[]\nK.<t> = R.quotient({modulus})\nG = matrix(K, {sums})",
        f"K.<t> = GF({q}, modulus={modulus})\nG = matrix(K, {sums})",
        f"P<x> := PolynomialRing(GF({p}));\nK<t> := ext<GF({p}) | {modulus}>;\nG := Matrix(K, {sums});",
        f"GF({q}), primitive polynomial {modulus}\n" + lines(" ", rows=rows),
    ):
        assert Code(read(text).code.matrix, q).weights() == weights


@pytest.mark.parametrize(
    ("text", "a", "blocks"),
    [
        ("C := CyclicCode(4, x^2 + 1);", 1, [[1, 0, 1, 0]]),
        ("C := ConstaCyclicCode(4, x^2 + x + 2, F!2);", 2, [[2, 1, 1, 0]]),
        ("C := QuasiCyclicCode(8, [1 + x, 2*x^3 + x + 1]);", 1, [[1, 1, 0, 0], [1, 1, 0, 2]]),
        ("g := R![2,1,1];\nC := QuasiTwistedCyclicCode(8, [g*f : f in [1, x]], -1);", 2, [[2, 1, 1, 0], [0, 2, 1, 1]]),
        ("V := KSpace(F, 3);\nC := QuasiTwistedCyclicCode([V![1,0,2], V![0,1,1]], 2);", 2, [[1, 0, 2], [0, 1, 1]]),
    ],
)
def test_magma_calls_keep_their_shift(text, a, blocks):
    source = read("F := GF(3);\nR<x> := PolynomialRing(F);\n" + text)
    assert same(source, shifts(3, a, *blocks))
    assert (source.code.shift.a, source.code.shift.m) == (a, len(blocks[0]))


@pytest.mark.parametrize(
    "text",
    [
        "R.<x> = GF(2)[]\nC = codes.CyclicCode(generator_pol=x^3 + x + 1, length=7)",
        "G = matrix.circulant(vector(GF(2), [1, 1, 0, 1, 0, 0, 0]))",
        "import numpy as np\nG = circulant([1, 1, 0, 1, 0, 0, 0]).T % 2",
        "n = 7; k = 4;\ngenpoly = [1 1 0 1];\nd = gfweight(genpoly, n)",
    ],
)
def test_cyclic_codes_of_sage_and_matlab(text):
    assert same(read(text), shifts(2, 1, [1, 1, 0, 1, 0, 0, 0]))


def test_a_script_with_two_codes_needs_a_choice():
    text = f"C := LinearCode(Matrix(GF(2), {HAMMING}));\nMinimumDistance(C);\nprint MinimumDistance(Dual(C));"
    assert [each.code.k for each in read_all(text)] == [4, 3]


def test_the_option_for_parity_checks():
    assert same(read(f"H = matrix(GF(5), {H})", parity_check=True), G)
    with pytest.raises(InputError, match="builds its code in another way"):
        read(f"C = LinearCode(matrix(GF(5), {H}))", parity_check=True)


@pytest.mark.parametrize(
    ("text", "q", "message"),
    [
        ("G := Matrix(GF(9), [[1, 3]]);", None, "ambiguous"),
        ("G := Matrix(GF(4), [[1, w]]);\nC := AdditiveCode(GF(2), G);", None, "line 2: .*'AdditiveCode' cannot be"),
        ("G := Matrix(GF(4), [[1, w]]);\nprint MinimumWeight(AdditiveCode(G));", None, "line 2: .*'AdditiveCode'"),
        ("G := Matrix(Integers(4), [[1, 2]]);", 4, "not a field"),
        (f"G := Matrix(GF(5), {G});\nG[1, 4] := 0;", None, "line 2: a change to a part"),
        (f"G := Matrix(GF(5), {G});\nSwapColumns(~G, 1, 2);", None, "line 2: .*'SwapColumns'"),
        (f"G := Matrix(GF(5), 3, 9, {FLAT});", None, "needs 27 entries, but there are 24"),
        ("G := Matrix(3, [1, 0, 1], [0, 1, 1]);", 5, "'Matrix' cannot be followed with these arguments"),
        (f"G := Matrix(GF(5), {G}", None, "cut short"),
        (f"G := Matrix(GF(5), {G});", 7, r"over GF\(5\), but q = 7"),
        (f"G := Matrix(GF(5), {G});\nThen take the dual.", None, "line 2: .* may change the code"),
        ("C := PunctureCode(HammingCode(GF(3), 3), {1, 2, 3});", None, "orders the positions"),
        ("G := Matrix(GF(2), [i -> Z(2)]);;", None, "line 1: this expression cannot be followed"),
        (f"with(LinearAlgebra):\nG := NullSpace(Matrix({H}));", 5, "line 2: 'NullSpace' cannot be followed in Maple"),
        ("C := CyclicCode(7, x^2 + x + 1);", 2, "no factor in common"),
        ("C := CyclicCode(10^12, x + 1);", 2, "must be from 1 to"),
        ("G = matrix(GF(2), [[1, open('x', 'w')]])", None, "'open' cannot be followed"),
        ("G = matrix(GF(2), [[1, 0, 1], [1, 1]])", None, "one row has 3 symbols, and another has 2"),
        (f"H = matrix(GF(5), {H})", None, "unclear"),
        (f"G = matrix(GF(5), {G})\nr = [1, 1, 1, 1, 1, 1, 1, 1]", None, "line 2: this row is no part"),
        (f"G = LinearCode(matrix(GF(5), {G})).parity_check_matrix()\nLinearCode(G[:2])", None, "depends on the basis"),
        (f"G = np.array({P})\nif G.any():\n    G = G.T", 2, "line 2: .*'if'"),
        (f"G = np.array({P})\nG = G + G", 4, r"not that of GF\(4\)"),
        (f"G = np.array({P}) % 2", 3, "modulo 2 are not"),
        ("G = np.eye(10**6)", 2, "limit"),
        ("G = matrix(GF(2), [[1] * 10**12])", 2, "limit"),
        ("G = matrix(" + "(" * 500, 2, "nested too deeply"),
        ("genpoly = np.array([1, 1, 0, 1])", 2, "may be a polynomial"),
        ("R.<x> = GF(2)[]\nC = codes.CyclicCode(7, x^3 + 1)", None, "does not divide"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_refusals_name_the_line_and_the_cause(text, q, message):
    with pytest.raises(InputError, match=message):
        read(text, q)
