"""Builds the peer, times the contestants in turns, and prints the table of doc/performance.md."""

import argparse
from pathlib import Path

from contest import accuracy, models, rows
from contest.measures import NAMES, Measures
from contest.programs import ROOT, Programs


def processor_name() -> str:
    names = [line.partition(":")[2].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
             if line.startswith("model name")]
    return names[0] if names else "unknown processor"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES, help="the measures to take")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--output", type=Path, default=Path("output/benchmarks"))
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)

    programs = Programs(options.build.resolve())
    programs.compile()
    measures = Measures(programs, options.rounds)
    has_two_cores = len(programs.cores) > 1
    with open(options.output / "results.md", "w", encoding="utf-8") as results:
        def report(text: str) -> None:
            print(text, flush=True)
            print(text, file=results)

        report(f"{processor_name()}, {programs.edgewave({}).instruction_set}, {options.rounds} rounds.")
        report("Rates are in million unknowns a second for each stage.")
        report("Debian builds deal.II without SIMD, which slows the peer.\n")
        report(rows.HEADER)
        for name in options.only:
            if name != "parallel" or has_two_cores:
                for row in getattr(measures, name)():
                    report(row.markdown())
        if measures.rates and has_two_cores:
            network = models.Network(**programs.tool("machine_limits", ranks=2))
            report(f"\nA model, not a measurement. Between two ranks here a message took "
                   f"{1e6 * network.latency:.2g} µs and {1e9 * network.per_byte:.2g} ns a byte, "
                   f"and a reduction {1e6 * network.reduction:.2g} µs.\n")
            report(models.scaling_table(measures.rates, network))
    if "accuracy" in options.only:
        accuracy.draw(programs, options.rounds, options.output / "error-against-time.png")
        print(f"\nThe picture is {options.output / 'error-against-time.png'}")


if __name__ == "__main__":
    main()
