import pytest

from qthunt.errors import InputError
from qthunt.formats.groups import read_group

MAGMA = """Permutation group G acting on a set of cardinality 6
Order = 8 = 2^3
    (1, 2, 3,
        4)
    (1, 4)
        (2, 3)
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", q=3):
        (tmp_path / "D8.g").write_bytes(text.encode(encoding))
        return read_group(tmp_path / "D8.g", q)

    return read


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("Group([ (1,2,3,4), (1,4)(2,3) ])", 4),
        ("gap> G := Group( (1,2,3,4), (1,4)\n(2,3) );; # the square", 4),
        ("[ (1,2,3,\\\n4), (1,4)(2,3) ]", 4),
        ("(1 2 3 4)\r\n(1 4)(2 3)\r\n", 4),
        ("G := PermutationGroup<5 | (1,2,3,4), (1,4)(2,3)>;", 5),
        ("sub<SYM(7) | (1,2,3,4), (1,4)(2,3)>", 7),
        (MAGMA, 6),
        ('{"order": 8, "generators": [{"permutation": [1, 2, 3, 0]}, {"permutation": [3, 2, 1, 0]}]}', 4),
        ('```\n// D8\n{"generators": [{"permutation": [1, 2, 3, 0]}, {"permutation": [3, 2, 1, 0]},]}\n```', 4),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_notation_gives_the_same_group(read, text, n, encoding):
    group = read(text, encoding)
    assert (group.name, group.order, group.n) == ("D8", 8, n)
    assert [each.permutation[:4] for each in group.generators] == [(1, 2, 3, 0), (3, 2, 1, 0)]


def test_scalars_count_towards_the_order_unless_all_are_equal(read):
    text = '{"name": "signs", "generators": [{"permutation": [0, 1], "scalars": [2, %d]}]}'
    assert [(group.name, group.order) for group in (read(text % 1), read(text % 2))] == [("signs", 2), ("signs", 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("[ ]", "0 generators"),
        pytest.param("(1" + "\n" * 400_000 + "x" * 400_000, "line 1: '1'", id="long runs"),
        ('{"generators": [{"permutation": [1, 0]}], "generators": []}', "given twice"),
        ("(0,1,2)", "from 1 to 2"),
        ("(1,2)(2,3)", "comes twice"),
        ("(1,2,3)^2", r"line 1: '\^2'"),
        ("(1,2),\nPSL(2,7)", "line 2: 'PSL'"),
        ("(1,999999999999)", "positions"),
        ("PermutationGroup<3 | (1,4)>", "from 1 to 3"),
        (MAGMA.replace("8 = 2^3", "16"), "order 8 modulo scalars, not 16"),
        ("(1,2), (1,2,3,4,5,6,7,8,9,10)", "limit of 60,000"),
        ('{"generators": [{"permutation": [0, 0]}]}', "must permute"),
        ('{"generators": [{"permutation": [1, 0], "scalars": [1, 0]}]}', "nonzero scalars"),
        ('{"generators": [{"permutation": [1, 0], "scalar": [1, 2]}]}', "scalar"),
        ('{"generators": [', "line 1"),
    ],
)
def test_what_is_no_group_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
