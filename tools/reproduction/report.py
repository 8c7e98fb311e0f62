"""The Markdown report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure


@dataclass
class Check:
    target: str
    found: str
    met: bool

    def verdict(self) -> str:
        return "met" if self.met else "MISSED"


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


@dataclass
class Section:
    title: str
    paragraphs: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)

    def add_table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        self.paragraphs += [caption, markdown_table(header, rows)]

    def add_figure(self, number: int, caption: str, figure: Figure) -> None:
        """The number is the paper's."""
        file = f"figure-{number}.png"
        self.figures[file] = figure
        self.paragraphs += [f"![Figure {number}]({file})", f"**Figure {number}.** {caption}"]


def write_report(sections: list[Section], folder: Path) -> Path:
    paragraphs = [
        "# The paper, recomputed",
        "K. Ren, L. Zhang, Y. Zhou, *An energy-based discontinuous Galerkin method for the nonlinear "
        "Schrödinger equation with wave operator*. Tables and figures have the paper's numbers. "
        "Each run's files, with its `parameters.prm`, are under `runs/`.",
        markdown_table(["Experiment", "Target", "Found", "Verdict"],
                       [[section.title, check.target, check.found, check.verdict()]
                        for section in sections for check in section.checks]),
    ]
    for section in sections:
        paragraphs += [f"## {section.title}", *section.paragraphs]
        for file, figure in section.figures.items():
            figure.savefig(folder / file)
    report = folder / "report.md"
    report.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")
    return report
