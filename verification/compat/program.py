"""Checks today's program against a release: its flags, GTP commands, JSON fields and records.

    python program.py PROGRAM SOURCES SAVED

SOURCES is the release's tree, from git history. SAVED holds records that the release wrote, and
answers.json has what it said of each. The program must have the features `cuda` and `mpi`, and a GPU
or the stand-in for one.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

PROGRAM, SOURCES, SAVED = sys.argv[1], Path(sys.argv[2]) / "cli/src", Path(sys.argv[3])
SHORT = "--playouts 50 --threads 1 --memory 1M"

# For each file that wrote JSON, commands that together print all its fields.
WRITERS = {
    "commands/search.rs": [f"search hex --json --cluster reduce {SHORT}"],
    "commands/show.rs": ["show go --json"],
    "commands/perft.rs": ["perft hex 1 --json"],
    "commands/solve.rs": [f"solve samegame --size 5 --json {SHORT}"],
    "commands/matches.rs": ["match hex --games 1 --json --first gtp:false --second gtp:false"],
    "commands/devices.rs": ["devices --check --json"],
    "commands/bench.rs": [f"bench depth --size 3 --repeats 1 --json {SHORT}"],
    "bench/finding.rs": [f"bench depth --size 3 --repeats 1 --json {SHORT}"],
    "tree_file.rs": [f"search hex --tree - {SHORT}"],
}


def run(words: list[str], given: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [PROGRAM, *words], input=given, capture_output=True, text=True, check=False
    )


def output(words: list[str], given: str = "") -> str:
    done = run(words, given)
    assert done.returncode == 0, f"{words}: {done.stderr}"
    return done.stdout


def kebab(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "-", name).lower().replace("_", "-")


def flags(source: str, struct: str) -> Iterator[list[str]]:
    """Each flag of a struct of the release's, with each value and alias that its type names."""
    body = re.search(rf"struct {struct} {{(.*?)\n}}", source, re.DOTALL)
    assert body, struct
    for marks, field, kind in re.findall(r"((?:\s*#\[.*\])+)\s*(?:pub )?(\w+): (.*),", body[1]):
        if "flatten" in marks:
            yield from flags(source, kind)
        elif long := re.search(r'\blong(?: = "(.*?)")?', marks):
            for name in [long[1] or kebab(field), *re.findall(r'alias = "(.*?)"', marks)]:
                values = ["1"] if kind != "bool" else []
                yield [f"--{name}", *values]
                if "value_parser" not in marks:
                    yield from ([f"--{name}", value] for value in names(source, kind))


def names(source: str, kind: str) -> list[str]:
    body = re.search(rf"enum {re.sub(r'Option<|>', '', kind)} {{(.*?)\n}}", source, re.DOTALL)
    text = body[1] if body else ""
    variants = re.findall(r"^    (\w+),", text, re.MULTILINE)
    return [kebab(variant) for variant in variants] + re.findall(r'alias = "(.*?)"', text)


def check_flags() -> int:
    source = "".join(path.read_text() for path in (SOURCES / "args").glob("*.rs"))
    schedulers = (SOURCES / "../../host/src/schedulers/mod.rs").read_text()
    lines = [["search", game] for game in names(source, "GameName")]
    lines += [["bench", experiment] for experiment in names(source, "Experiment")]
    lines += [["search", "--scheduler", name] for name in re.findall(r'=> "(.*?)"', schedulers)]
    for command, struct in re.findall(r"^    (\w+)\((?:Box<)?(\w+Args)", source, re.MULTILINE):
        lines += [[kebab(command), *flag] for flag in flags(source, struct)]
    for line in lines:
        # The parser gets as far as `--help` only if it knows all that comes before.
        done = run([*line, "--help"])
        refuses_a_number = line[-1] == "1" and "invalid value '1'" in done.stderr
        assert done.returncode == 0 or refuses_a_number, f"{line}: {done.stderr}"
    return len(lines)


def check_gtp() -> int:
    old = set(re.findall(r'\(\s*"([\w-]+)", \|', (SOURCES / "gtp_command/mod.rs").read_text()))
    lists = [output(["gtp", game, *SHORT.split()], "list_commands\n") for game in ["go", "hex"]]
    assert old <= set(" ".join(lists).split()), f"GTP lacks some of {old}"
    return len(old)


def fields(value: object) -> set[str]:
    if isinstance(value, dict):
        return set(value).union(*map(fields, value.values()))
    return set().union(*map(fields, value)) if isinstance(value, list) else set()


def check_json() -> int:
    count = 0
    for path in SOURCES.rglob("*.rs"):
        pairs = re.findall(r'"(\w+)":|result\["(\w+)"\]', path.read_text())
        if old := {"".join(pair) for pair in pairs}:
            commands = WRITERS[str(path.relative_to(SOURCES))]
            new = fields([json.loads(output(command.split())) for command in commands])
            assert old <= new, f"{commands} lacks {old - new}"
            count += len(old)
    return count


def check_records() -> int:
    answers = json.loads((SAVED / "answers.json").read_text())
    for name, old in answers.items():
        words = ["show", old["game"], "--json", "--position", str(SAVED / name), "--swap"]
        new = json.loads(output(words if old["game"] == "hex" else words[:-1]))
        assert old.items() <= new.items(), f"{name} was {old}, and is now {new}"
    return len(answers)


counts = [check_flags(), check_gtp(), check_json(), check_records()]
assert all(counts), f"a check found nothing to check: {counts}"
print("{} flags and values, {} GTP commands, {} JSON fields and {} records".format(*counts))
