"""The family of one submodule of a monomial group."""

import json
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from qthunt.notation import compact
from qthunt.problems import Problem
from qthunt.problems.constrained import Constrained
from qthunt.problems.problem import Constraint
from qthunt.stages.families import expectation
from qthunt_engine.algebra.forms import Form
from qthunt_engine.fields import Floats, Integers
from qthunt_engine.groups.members import Submodules
from qthunt_engine.groups.monomial import Group


def units_of(problem: Problem) -> list[int]:
    """The scalars that a group may have under a problem's constraint."""
    return Form(problem.q, bool(problem.constraint and problem.constraint.hermitian)).units


def light_words(problem: Problem, n: int, k: ArrayLike, d: ArrayLike) -> Floats:
    """Those below d, up to scalars, that a random code of each cell has, if it is of the best kind allowed."""
    weighed = problem.weighed_dimension(np.asarray(n), np.asarray(k))
    orthogonal = problem.constraint in (None, Constraint(lcd=False, hermitian=problem.q == 4))
    return expectation.light_words(problem.q, n, weighed, d, orthogonal)


def paying_divisor(problem: Problem, n: int, k: ArrayLike, d: ArrayLike) -> Integers:
    """That of the weights of self-orthogonal codes, in the cells where these are the likelier to reach d; else 1."""
    if problem.constraint or problem.q not in expectation.BEST_DIVISOR:
        return np.ones_like(k)
    pays = light_words(problem, n, k, d) < expectation.light_words(problem.q, n, k, d)
    return np.where(pays, expectation.BEST_DIVISOR[problem.q], 1)


def drawn_as(problem: Problem, orthogonal: bool) -> Problem:
    """The problem whose codes a family has. Self-orthogonal ones may serve for the sake of their divisible weights."""
    return Constrained(problem.q, "self-orthogonal", hermitian=problem.q == 4) if orthogonal else problem


@lru_cache(maxsize=64)
def submodules_of(problem: Problem, group: Group, split: int) -> Submodules:
    """Splitting the space is random, and `split` is its seed. Trials mostly follow soon on their survey."""
    if not problem.constraint:
        return Submodules(group, split)
    return Submodules(group, split, Form(problem.q, problem.constraint.hermitian), problem.constraint.lcd)


@dataclass(frozen=True)
class GroupFamily:
    """The images of one submodule under the matrices that commute with a group. Two seeds give the submodule."""

    group: Group
    k: int  # of its cell
    split: int
    shape: int
    orthogonal: bool = False  # though its problem does not ask for that

    @property
    def n(self) -> int:
        return self.group.n

    @property
    def key(self) -> str:
        """The name under which a run stores the family."""
        return compact([self.group.name, self.k, self.split, self.shape, int(self.orthogonal)])

    @classmethod
    def from_key(cls, group: Group, key: str) -> "GroupFamily":
        _, k, split, shape, orthogonal = json.loads(key)
        return cls(group, k, split, shape, bool(orthogonal))

    def __str__(self) -> str:
        return f"G={self.group.name} s.o." if self.orthogonal else f"G={self.group.name}"
