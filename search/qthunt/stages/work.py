"""Work items and their outcomes: plain values, so that any process on any machine can serve as a worker."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from qthunt.notation import compact, duration_text
from qthunt.problems import Problem
from qthunt.recipes.construction import Construction
from qthunt.stages.constacyclic.block_codes import Constacyclic
from qthunt.stages.families.family import Family, Kind
from qthunt.stages.groups.family import GroupFamily
from qthunt_engine.distance.checkpoints import Checkpoint
from qthunt_engine.distance.ranges import RangeResult
from qthunt_engine.groups.monomial import Group
from qthunt_engine.warmup import pace
from qthunt_tables.propagation import Parameters

Method = Literal["auto", "random", "greedy"]
Subject = tuple[str, int]  # what progress is filed under: the name of a family or a code, and a distance
MOST_COLUMNS = 3


def code_subject(n: int, k: int, d: int) -> Subject:
    return f"[{n},{k}]", d


def family_subject(key: str, method: Method, d: int) -> Subject:
    return (f"{key} random" if method == "random" else key), d


@dataclass(frozen=True)
class Warmup:
    """Compile one part of the kernels, or load them all."""

    part: int | None

    def __str__(self) -> str:
        return "starting" if self.part is None else "compiling kernels"


@dataclass(frozen=True)
class Survey:
    """List and rate the families of dimension k on x^m - a. Each page takes up further check polynomials."""

    problem: Problem
    k: int
    m: int
    a: int
    page: int
    method: Method
    goals: dict[int, int]  # the distance wanted at each length
    most_columns: int = MOST_COLUMNS
    known: tuple[Constacyclic, ...] = ()
    pinned: bool = False  # the user chose the family, so none of its lengths is left out
    indices: range | None = None  # only so many whole blocks, and no tail
    h: tuple[int, ...] | None = None  # only this check polynomial

    @property
    def q(self) -> int:
        return self.problem.q

    def __str__(self) -> str:
        return f"ranking divisors of x^{self.m} - {self.a} over GF({self.q}), k={self.k}"


@dataclass(frozen=True)
class Turn:
    """One of the numbered items on a `Subject`, with `effort` nominal seconds."""

    problem: Problem
    effort: float
    number: int
    seed: int


@dataclass(frozen=True)
class Trial(Turn):
    """Search one family."""

    family: Family
    goals: tuple[int, ...]  # the distance wanted with 0, 1, ... single columns; 0 for none
    held: int  # a code without columns that falls short is still worth proving if it beats this
    method: Method

    @property
    def target(self) -> int:
        return self.goals[self.family.columns]

    @property
    def subject(self) -> Subject:
        return family_subject(self.family.key, self.method, self.target)

    def __str__(self) -> str:
        return f"{self.problem.kind.label(self.family.n, self.family.k, self.target)} {self.family}"


@dataclass(frozen=True)
class GroupSurvey:
    """Split the space for one group, and find the best submodule for each of several cells of its length."""

    problem: Problem
    group: Group
    goals: dict[int, int]  # the distance wanted for each k
    most_offenders: float  # of a family that is worth listing
    number: int  # of the earlier surveys of this group
    seed: int

    def __str__(self) -> str:
        return f"ranking submodules of G={self.group.name} over GF({self.group.q})"


@dataclass(frozen=True)
class GroupTrial(Turn):
    """Draw members of the family of a group."""

    family: GroupFamily
    target: int

    @property
    def subject(self) -> Subject:
        return self.family.key, self.target

    def __str__(self) -> str:
        return f"{self.problem.kind.label(self.family.n, self.family.k, self.target)} {self.family}"


@dataclass(frozen=True)
class Improvement(Turn):
    """Look for better codes near a proved one."""

    construction: Construction
    n: int
    k: int
    d: int
    goals: dict[tuple[int, int], int]

    @property
    def subject(self) -> Subject:
        return code_subject(self.n, self.k, self.d)

    def __str__(self) -> str:
        return f"building on {self.problem.kind.label(self.n, self.k, self.d)}"


@dataclass(frozen=True)
class Claim:
    """A code to prove, unless it has a word below `target`. `lower` is a bound already proved for it."""

    problem: Problem
    construction: Construction
    n: int
    k: int
    target: int
    lower: int = 1
    checkpoint: Checkpoint | None = None
    seconds_left: float = 0.0

    @cached_property
    def key(self) -> str:
        """The same for every stage of one proof."""
        return compact(self.problem.recipe_json(self.construction))

    @property
    def parameters(self) -> Parameters:
        """Those that it will have, unless a lighter word turns up."""
        d = self.n - self.checkpoint.witness.count(0) if self.checkpoint else self.target
        return Parameters(self.n, self.k, d)

    def __str__(self) -> str:
        text = f"proving a candidate for {self.problem.kind.label(self.n, self.k, self.parameters.d)}"
        if self.seconds_left >= 1:
            return f"{text}, roughly {duration_text(self.seconds_left * pace())} to go"
        return text


@dataclass(frozen=True)
class ProofRange:
    """The steps first..last of the route in a claim's checkpoint. Many workers can each take a range of one proof."""

    claim: Claim
    first: int
    last: int

    def __str__(self) -> str:
        return str(self.claim)


Item = Warmup | Survey | Trial | GroupSurvey | GroupTrial | Improvement | Claim | ProofRange
KINDS_OF_WORK = {
    Survey: "surveys",
    GroupSurvey: "surveys",
    Trial: "trials",
    GroupTrial: "trials",
    Improvement: "derived codes",
    Claim: "proofs",
    ProofRange: "proofs",
}


@dataclass(frozen=True)
class Find:
    """A code whose distance is proved to be exactly d; `witness` is a word of that weight."""

    problem: Problem
    construction: Construction
    n: int
    k: int
    d: int
    witness: list[int]
    proof: str
    pure: bool = True  # only a qubit code can be impure

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.n, self.k, self.d, self.pure)


class RatedFamily(NamedTuple):
    """A family with its forecast: difficulties[i] is `expectation.difficulty` for the distance `first` + i.

    It repeats what the planner asks of a family, so that a stored one is only parsed for a trial.
    """

    key: str
    n: int
    k: int  # of its cell
    blocks: int
    kind: Kind
    first: int
    difficulties: list[float]
    divisor: int  # of every weight, as far as is known

    @property
    def family(self) -> Family:
        return Family.from_key(self.key)

    def bound(self, d: int) -> int:
        """What a proof of d has to reach. No weight lies between the two."""
        return (d - 1) // self.divisor * self.divisor + 1

    def difficulty(self, d: int) -> float:
        return self.difficulties[max(0, d - self.first)] if d - self.first < len(self.difficulties) else float("inf")


@dataclass
class Outcome:
    finds: list[Find] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)  # proofs that need more time
    steps: RangeResult | None = None  # what a range of a proof has met
    notices: list[str] = field(default_factory=list)
    rated_families: list[RatedFamily] = field(default_factory=list)
    constacyclic: list[Constacyclic] = field(default_factory=list)
    gap: float = float("inf")  # how far a trial ended from its target: see `expectation.gap`
    offenders: int | None = None
    exhausted: bool = False
    candidates: int = 0
    spent: float = 0.0  # nominal seconds
    seconds: float = 0.0  # by the clock
    computing: float = 0.0  # the part of `seconds` for which the worker had a processor
    proving: float = 0.0  # the part of `seconds` that went into proofs

    def count_time(self, item: Item, by_kind: dict[str, float]) -> None:
        """Adds its seconds to those of the `KINDS_OF_WORK`."""
        if kind := KINDS_OF_WORK.get(type(item)):
            by_kind[kind] += self.seconds - self.proving
            by_kind["proofs"] += self.proving
