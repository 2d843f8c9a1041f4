import json
from pathlib import Path

import numpy as np
import pytest
import stim

import paulis
from code_files import read, read_qubits, same_stabilizers
from notations import DECORATIONS, matrix_market, stabilizer_texts
from qthunt import InputError
from qthunt.formats.stabilizers.paulis import signed_rows
from qthunt.formats.stabilizers.reading import read_stabilizer_sources

FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
LINES, FIVE_CODE, STEANE = "\n".join(FIVE) + "\n", paulis.parse(*FIVE), paulis.steane_code()
H = [[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]]
ROWS = "".join(" ".join(map(str, row)) + "\n" for row in H)
BITS = FIVE_CODE.stabilizers.tolist()
BARRED = "".join("[{} {} {} {} {}|{} {} {} {} {}]\n".format(*row) for row in BITS)
PAGE = (
    "<H3>Bounds on [[5,1]]<sub>2</sub></H3><TABLE><TR><TD>lower bound:</TD><TD>3</TD></TR></TABLE><PRE>"
    "Construction of a [[5,1,3]] quantum code:\n[1]:  [[6, 0, 4]] self-dual quantum code over GF(2^2)\n"
    "     Construction from a stored generator matrix\n[2]:  [[5, 1, 3]] quantum code over GF(2^2)\n"
    f"     Shortening of [1] at {{ 6 }}\n\n    stabilizer matrix:\n\n{BARRED}\nlast modified: 2005-06-24\n</PRE>"
)


def each(pattern, rows=FIVE):
    return "".join(pattern.format(row, i=i, spaced=" ".join(row)) + "\n" for i, row in enumerate(rows, 1))


FORMS = {
    "lower case": LINES.lower(),
    "title": "The five-qubit error-correcting code, with 1 logical qubit\n\n" + LINES,
    "blank lines": each("{}\n"),
    "labels": each("g{i} = {}"),
    "labels in a table": each("M{i} {spaced}"),
    "labels with colons": each("S_{i}: +{}"),
    "numbered": each("{i}. {}"),
    "numbered in a column": each("{i}\t{}"),
    "eigenvalues": each("+1 {}"),
    "logical by a letter": each("g{i} = {}") + "L1 = ZZZZZ",
    "bullets": each("* {}"),
    "spreadsheet": "".join(",".join(row) + "\n" for row in FIVE),
    "tabs": "".join("\t".join(row) + "\n" for row in FIVE),
    "tensor signs": "".join(" \u2297 ".join(row) + "\n" for row in FIVE),
    "latex": "\\begin{array}{ccccc}\n" + "".join(" & ".join(row) + " \\\\\n" for row in FIVE) + "\\end{array}",
    "latex tensors": "".join("$g_1 = " + " \\otimes ".join(row) + "$\n" for row in FIVE),
    "group": f"S = <{', '.join(FIVE)}>",
    "set": "{" + ", ".join(FIVE) + "}",
    "python": "import stim\nstabilizers = [\n" + each('    stim.PauliString("+{}"),') + "]\nprint(stabilizers)",
    "sparse with subscripts": "X\u2081Z\u2082Z\u2083X\u2084\nX_2 Z_3 Z_4 X_5\nX1X3Z4Z5\nZ1*X2*X4*Z5",
    "logicals by name": LINES + "X_L = XXXXX\nZ_L = ZZZZZ",
    "one logical by name": LINES + "Logical Z: ZZZZZ",
    "logical with a bar": LINES + "\\bar{Z} = ZZZZZ",
    "logical in a comment": LINES + "ZZZZZ  # logical Z",
    "logicals under a comment": f"# stabilizers\n{LINES}# logical operators\nZZZZZ",
    "logicals by type": f"Stabilizers:\n{LINES}Logical operators:\nZ: ZZZZZ\nX: XXXXX",
    "logicals first": f"Logical operators\nZZZZZ\nStabilizer generators\n{LINES}",
    "destabilizers": f"Destabilizers\nZIIII\nStabilizers\n{LINES}",
    "shown": "# A logical operator of weight 3: XYXII\n# pure; by the shifts of one row\n[[5,1,3]]\n" + BARRED,
    "header": "X | Z\n" + BARRED,
    "columns": "x1,x2,x3,x4,x5,z1,z2,z3,z4,z5\n" + "".join(",".join(map(str, row)) + "\n" for row in BITS),
    "columns in another order": "z1,z2,x1,x2,x3,x4,x5,z3,z4,z5\n"
    + "".join(",".join(map(str, row[5:7] + row[:5] + row[7:])) + "\n" for row in BITS),
    "quoted labels": each('"g{i}";"{}"'),
    "keys": "n = 5\nk = 1\n" + LINES,
    "markdown": "| Name | Operator |\n|---|---|\n" + each("| g{i} | {} |"),
    "measurements": "MPP X0*Z1*Z2*X3 X1*Z2*Z3*X4 X0*X2*Z3*Z4 Z0*X1*X3*Z4",
    "layout in words": "The first 5 columns are X, and the right half is Z\n" + BARRED,
    "named": "H = [\n" + BARRED + "]",
    "numpy": f"import numpy as np\nS = np.array({BITS}, dtype=int)",
    "size line": "4 10\n" + BARRED.replace("[", "").replace("]", ""),
    "page": PAGE,
    "wrapped page": PAGE.replace("1 0|", "1\n0|"),
    "json of strings": json.dumps({"name": "[[5,1,3]]", "stabilizers": FIVE, "logical_z": ["ZZZZZ"]}),
    "json of bits": json.dumps({"n": 5, "stabilizer_matrix": BITS}),
}


@pytest.mark.parametrize("name", FORMS)
def test_forms_of_the_five_qubit_code(name):
    assert same_stabilizers(read_qubits(FORMS[name]).code, FIVE_CODE)


@pytest.mark.parametrize(
    "text",
    [
        f"H_Z:\n{ROWS}\nH_X:\n{ROWS}",
        f"Hx (3 x 7)\n{ROWS}Hz (3 x 7)\n{ROWS}",
        f"X checks\n{ROWS}Z checks\n{ROWS}",
        f"Steane code\nX-type stabilizers:\n{ROWS}Z-type stabilizers:\n{ROWS}Lx\n1 1 1 1 1 1 1",
        f"# hx\n{ROWS}# hz\n{ROWS}".replace(" 0", "0").replace(" 1", "1"),
        f"Hx = Hz =\n{ROWS}",
        f"{ROWS}\n{ROWS}",
        f"import numpy as np\nhx = np.array({H})\nhz = np.array({H})\ncode = css_code(hx, hz)\nprint(code.N)",
        "Hx = [{0}];\nHz = [{0}];".format(ROWS.strip().replace("\n", "; ")),
        f"Hx := Matrix(GF(2), {H});\nHz := Matrix(GF(2), {H});",
        f"Linear code over GF(4)\n{ROWS}",
        json.dumps({"hx": H, "hz": H}),
        json.dumps(
            {
                "x_checks": [[4, 5, 6, 7], [2, 3, 6, 7], [1, 3, 5, 7]],
                "z_checks": [[4, 5, 6, 7], [2, 3, 6, 7], [1, 3, 5, 7]],
            }
        ),
        "X1: IIIXXXX\nX2: IXXIIXX\nX3: XIXIXIX\nZ1: IIIZZZZ\nZ2: IZZIIZZ\nZ3: ZIZIZIZ",
        "[[7,1]]\nIII XXXX\nIXX IIXX\nXIX IXIX\n\nIII ZZZZ\nIZZ IIZZ\nZIZ IZIZ",
    ],
    ids=lambda text: text[:24],
)
def test_forms_of_steanes_code(text):
    assert same_stabilizers(read_qubits(text).code, STEANE)


@pytest.mark.parametrize("n", [4, 7, 9, 31, 33, 64, 65, 129])
def test_a_random_code_reads_back_from_every_notation(n):
    code, written = stabilizer_texts(n, n)
    for notation, text in written.items():
        for name in DECORATIONS if n < 10 else ["none"]:
            assert same_stabilizers(read_qubits(DECORATIONS[name](text)).code, code), (notation, name)


def test_the_reading_is_named_and_can_be_chosen():
    source = read_qubits(text := "1 1 1 1 0 0\n0 0 1 1 1 1\nGF(4)")
    assert (source.code.k, source.description) == (2, "generators of a linear code over GF(4), 2 x 6")
    assert "--as additive" in source.notes[0]
    assert read_qubits(text, "additive").code.k == read_qubits(f"[[6,4]]\n{text}").code.k == 4
    assert read_qubits(f"Additive, and not linear\n{text}").code.k == 4
    assert read_qubits("1 1 0 0").code.words.tolist() == [[1, 1]]
    assert read_qubits("1 1 0 0", "interleaved").code.words.tolist() == [[3, 0]]
    assert read_qubits("Interleaved columns\n1 1 0 0").code.words.tolist() == [[3, 0]]
    pair = f"Hx\n{ROWS}Hz\n{ROWS}"
    assert read_qubits(pair, "halves").code.k == 4
    assert read_qubits(f"X part\n{ROWS}Z part\n{ROWS}").code.k == 4
    assert same_stabilizers(read_qubits(ROWS, "css").code, STEANE)
    with pytest.raises(InputError, match="--as linear does not fit"):
        read_qubits(pair, "linear")
    with pytest.raises(InputError, match="--as must be one of"):
        read_qubits(pair, "sideways")


def test_claims_and_what_is_passed_over():
    source = read_qubits(f"# by hand\n[[5,2,3]]\nStabilizers:\n{LINES}Logical operators\nZZZZZ")
    assert (source.n, source.k, source.d, source.mismatch[:21]) == (5, 2, 3, "the file states k = 2")
    assert source.ignored == ["by hand", "Logical operators", "ZZZZZ"]
    assert source.notes[-1].startswith("read: Pauli strings, 4 on 5 qubits; passed over: 'by hand'")


def test_several_codes():
    text = f"# first\n[[5,1,3]]\n{LINES}\n[[4,2,2]]\nXXXX\nZZZZ"
    assert read_qubits(text, pick=2).code.k == 2
    assert [(each.code.n, each.d) for each in read_stabilizer_sources(Path("code"))] == [(5, 3), (4, 2)]
    with pytest.raises(InputError, match="choose one with --pick"):
        read_qubits(text)


def test_our_own_json_keeps_its_evidence():
    code, witness = paulis.five_qubit_code(), [1, 1, 1, 0, 0, 0, 1, 0, 0, 0]
    own = {"quantum": True, "q": 2, "n": 5, "k": 1, "d": 3, "pure": True, "status": "matches", "witness": witness}
    own["construction"] = {"q": 4, "matrix": code.linear.matrix.tolist(), "steps": []}
    for more in {}, {"stabilizers": code.stabilizers.tolist()}:
        source = read_qubits(json.dumps([own | more]))
        assert same_stabilizers(source.code, code)
        assert (source.d, source.witness, source.construction.q, source.ignored, source.pure) == (
            3,
            witness,
            4,
            [],
            True,
        )
    with pytest.raises(InputError, match="--quantum"):
        read(json.dumps(own))


@pytest.mark.parametrize("seed", range(10))
def test_signs_are_refused_just_where_stim_finds_a_contradiction(seed):
    rng = np.random.default_rng(seed)
    words = paulis.products(paulis.scrambled_code(rng, 6, 2).words)[rng.integers(1, 16, size=5)]
    texts = [rng.choice(list("+-")) + "".join("_XZY"[symbol] for symbol in word) for word in words]
    try:
        stim.Tableau.from_stabilizers(map(stim.PauliString, texts), allow_redundant=True, allow_underconstrained=True)
    except ValueError:
        with pytest.raises(ValueError, match="is -I"):
            signed_rows(texts)
    else:
        assert signed_rows(texts).shape == (5, 12)


def test_one_wrong_sign_is_found_among_thousands_of_dependent_rows():
    rng = np.random.default_rng(0)
    words = paulis.scrambled_code(rng, 8, 1).words
    generators = [stim.PauliString("".join("_XZY"[symbol] for symbol in word)) for word in words]
    rows = [stim.PauliString(8)]
    for number in rng.integers(len(generators), size=6000):
        rows.append(rows[-1] * generators[number])
    assert signed_rows(list(map(str, rows))).shape == (6001, 16)
    with pytest.raises(ValueError, match="6001 is -I"):
        signed_rows(list(map(str, [*rows[:-1], -rows[-1]])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINES.replace("IXZZX", "IXZZZ"), "rows 1 and 2 do not commute|rows 2 and . do not commute"),
        (LINES.replace("IXZZX", "IXZZ"), "row 2 acts on 4 qubits"),
        (LINES.replace("XZZXI", "XZZX1"), "line 1: "),
        (LINES.replace("XZZXI", "XZZXl"), "line 1: "),
        (LINES.replace("ZXIXZ", "Z X O X Z"), "line 4: "),
        (each("g{i},{}").replace("XZZXI", "lost"), "line 1: "),
        (LINES + "...", "line 5: "),
        ("XX\nZI\nIX\nZZ\nXI", "whole tableau"),
        ("+iXZ\n+ZX", "line 1: |sign"),
        (LINES + "\nZZZZZ", "may be logical operators"),
        (each("S{i}: {}") + "O1: ZZZZZ", "may be logical operators"),
        (LINES + "Not a stabilizer:\nZZZZZ", "may be logical operators"),
        (f"Hx\n{ROWS}Hz\n{ROWS}\n1 1 1 1 1 1 1", "may be logical operators"),
        ("The cyclic code generated by\nXZZXI", "line 1: .* may change the code"),
        (LINES + "Z = ZZZZZ", "may be logical operators"),
        (LINES + "Others\nZZZZZ", "line 5: .* stands between the rows"),
        (LINES + "ZZZZZ\nThe last row is a logical operator.", "line 6: .* may change the code"),
        ("Stabilizers and logicals\n" + LINES + "ZZZZZ", "line 1: .* may change the code"),
        ("XZZXI\nand its cyclic shifts", "line 2: .* may change the code"),
        ("Gauge group\nXXII\nIIXX", "gauge operators"),
        ("[[5,1,3]]_3\n" + BARRED, r"qudits over GF\(3\)"),
        (PAGE.replace("2^2", "3^2").replace("<sub>2", "<sub>3"), "qudits"),
        ("1 0 2 1\n0 1 1 2", "qudit"),
        ("X0*X1\nZ0*Z1\nZ5", "acted on by no operator"),
        ("X0 X1 Z0 Z1", "names a qubit twice"),
        ("1111|000\n0000|111", "4 bits before its bar"),
        ("Hx\n" + ROWS, "one matrix Hx and one matrix Hz"),
        (f"Hx\n{ROWS}Hz\n1 0 0 0 0 0 0", "row 3 of Hx and row 1 of Hz do not commute"),
        (f"hx = np.array({H})\nhz = np.array({H})\nhz = hz[:2]", "line "),
        (f"hx = np.array({H})\nhz = np.array({H})[:2]", "line "),
        ("Linear code over GF(4)\n1 w 1", "not Hermitian self-orthogonal"),
        (PAGE[: PAGE.index("[0 1 0 1 0|")], "cut short"),
        (PAGE[: PAGE.index("stabilizer")], "prints no stabilizer matrix"),
        (matrix_market(H, "% Hx"), "one matrix of a CSS pair"),
        (json.dumps({"stabilizers": FIVE[:3], "more": FIVE[3:]}), "does not say what its rows are"),
        ("XXXX ZZZZ\nXXII IIZZ", "one operator or several"),
        ("css" * 9000 + "\n" + LINES, "too long for a title"),
        ("XZZXI\nIXZZX\nZZZZZ  # logical\nXIXZZ", "line 4: it is unclear"),
        (f"hx = {H}\nhz = {H}\ncode = css_code(hx.T, hz.T)", "line 3: "),
        ("X" * 5000, "4096"),
    ],
    ids=lambda value: value[-24:],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_qubits(text)


def test_a_file_that_looks_quantum_is_pointed_to_the_option():
    assert "--quantum" in read(BARRED, 2).notes[0]
    assert "--quantum" in read("Stabilizer matrix\n" + ROWS, 2).notes[0]
    assert not read("[1 0 0|1 1 0]\n[0 1 0|0 1 1]\n[0 0 1|1 1 1]", 2).notes
    for text in LINES, BARRED, PAGE, f"Hx\n{ROWS}Hz\n{ROWS}":
        with pytest.raises(InputError, match="--quantum"):
            read(text)
