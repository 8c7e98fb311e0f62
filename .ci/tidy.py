#!/usr/bin/python3
"""Runs clang-tidy in parallel, and remembers by content which files were clean."""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "edgewave" / "clang-tidy"
SOURCE_FOLDERS = ("source", "tests", "benchmarks", "examples")


@dataclass
class Unit:
    file: Path
    flags: list[str]


def parsing_flags(command: str) -> list[str]:
    """The flags of a compile command that decide what the parser sees."""
    flags = []
    words = iter(shlex.split(command))
    for word in words:
        if word in ("-isystem", "-include"):
            flags.append(word + next(words))
        elif word.startswith(("-I", "-D", "-U", "-std=", "-m", "-fopenmp", "-pthread")):
            flags.append(word)
    return flags


def find_units(files: list[Path], build: Path) -> list[Unit]:
    known: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        # A SIMD file is listed once for each instruction set; the first will do.
        known.setdefault(Path(entry["file"]).resolve(), parsing_flags(entry["command"]))
    # Projects of their own, such as the examples, get every include path.
    paths = [flag for flags in known.values() for flag in flags if flag.startswith(("-I", "-isystem"))]
    general = ["-std=c++17", "-DNDEBUG", *dict.fromkeys(paths)]
    return [Unit(file, known.get(file, general)) for file in files]


class Linter:
    def __init__(self, build: Path) -> None:
        self.build = build
        version = subprocess.run(["clang-tidy", "--version"], capture_output=True, text=True, check=True)
        self.version = re.findall(r".*version.*", version.stdout)[0]
        self.digest = functools.cache(self.read_digest)

    def portable(self, text: str) -> str:
        """Without the places of the checkout and the build, so that all checkouts share the cache."""
        return text.replace(str(self.build), "<build>").replace(str(ROOT), "<root>")

    def read_digest(self, file: str) -> str:
        text = self.portable(Path(file).read_text(errors="surrogateescape"))
        return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()

    def stamp(self, unit: Unit) -> Path | None:
        """Named after all that the preprocessor reads: unlike its output, that holds the NOLINT comments."""
        listing = subprocess.run(["clang++", "-M", "-MT", "unit", *unit.flags, str(unit.file)],
                                 capture_output=True, text=True)
        if listing.returncode != 0:
            return None
        _, *escaped = re.findall(r"(?:\\.|[^\s\\])+", listing.stdout)
        files = [re.sub(r"\\(.)", r"\1", name) for name in escaped]
        settings = [folder / ".clang-tidy" for folder in unit.file.parents if folder.is_relative_to(ROOT)]
        files += [str(file) for file in settings if file.exists()]
        key = [self.version, *unit.flags, *(f"{file} {self.digest(file)}" for file in files)]
        return CACHE / hashlib.sha256(self.portable("\n".join(key)).encode()).hexdigest()

    def passes(self, unit: Unit) -> bool:
        stamp = self.stamp(unit)
        if stamp and stamp.exists():
            return True
        start = time.monotonic()
        result = subprocess.run(["clang-tidy", "--quiet", str(unit.file), "--", *unit.flags],
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
        clean = result.returncode == 0
        findings = "" if clean else "\n" + result.stdout
        print(f"{time.monotonic() - start:5.1f} s  {os.path.relpath(unit.file, ROOT)}{findings}", flush=True)
        if clean and stamp:
            try:
                CACHE.mkdir(parents=True, exist_ok=True)
                stamp.touch()
            except OSError:
                pass  # Without a cache the next run is only slower.
        return clean


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: every .cc file of the project")
    parser.add_argument("-p", "--build", type=Path, default=ROOT / "build", help="a configured build folder")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    build = options.build.resolve()
    if not (build / "compile_commands.json").exists():
        parser.error(f"{build} is not configured; run ./bootstrap build first")
    files = options.files or [file for folder in SOURCE_FOLDERS for file in (ROOT / folder).rglob("*.cc")]

    units = find_units(sorted(file.resolve() for file in files), build)
    with ThreadPoolExecutor(options.jobs) as pool:
        failures = list(pool.map(Linter(build).passes, units)).count(False)
    print(f"clang-tidy: {len(units) - failures} of {len(units)} files are clean")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
