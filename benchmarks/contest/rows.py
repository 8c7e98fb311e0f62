"""Rows of the result table, and the rounds in which contestants take turns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from statistics import median
from typing import TypeVar

Result = TypeVar("Result")


class Bound(Enum):
    AT_LEAST = "at least"
    AT_MOST = "at most"


@dataclass(frozen=True)
class Row:
    measure: str
    bound: Bound
    target: float
    values: Sequence[float]
    """One for each round."""
    detail: str = ""

    @property
    def value(self) -> float:
        return median(self.values)

    @property
    def is_met(self) -> bool:
        return self.value >= self.target if self.bound is Bound.AT_LEAST else self.value <= self.target

    def markdown(self) -> str:
        spread = f"{min(self.values):.3g} to {max(self.values):.3g}" if len(self.values) > 1 else ""
        return (f"| {self.measure} | {self.bound.value} {self.target:.3g} | **{self.value:.3g}**"
                f"{'' if self.is_met else ' (missed)'} | {spread} | {self.detail} |")


HEADER = "| Measure | Target | Median | Range | Detail |\n|---|---|---|---|---|"


def take_turns(rounds: int, *contestants: Callable[[], Result]) -> list[tuple[Result, ...]]:
    """Each round runs every contestant once, so that a drift in the machine's speed hits all alike."""
    return [tuple(contestant() for contestant in contestants) for _ in range(rounds)]
