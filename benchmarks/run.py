"""Time symcradle beside its peers and its first release, check that the answers agree, and print tables.

    python benchmarks/run.py [--repeats 3] [--growth] [--only WORD]

It needs `gp` and `maxima` (Debian's pari-gp, maxima and maxima-share), a git checkout, and an installed
symcradle. Every run is a new process, ours and the peer's by turns.
"""

import argparse
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from cases import frequencies

HERE = Path(__file__).parent
FIRST_RELEASE, SECOND_RELEASE = "ec777a3", "b8dde03"


def script(name, *arguments):
    return [sys.executable, str(HERE / name), *map(str, arguments)], None


def ours(name, N, *options):
    return script("cases.py", name, N, *options)


def gp(call):
    return ["gp", "-q", "-f", "-s", "2G", str(HERE / "peers.gp")], f"measure(() -> {call})\n"


# The work, the peer's name, our run, the peer's run, and the largest ratio ours/peer that meets the target.
CONTESTS = [
    ("masses and springs, N = 10001", "PARI/GP", ours("free_chain", 10001), gp("free_chain(10001, 3/8)"), 2),
    (
        "masses and springs, N = 1001",
        "SymPy rf",
        ours("free_chain", 1001),
        ours("free_chain_by_rf", 1001),
        1 / 500,
    ),
    ("symbolic spectrum, N = 41", "PARI/GP", ours("spectrum_holds", 41), gp("spectrum_holds(41)"), 1 / 5),
    (
        "b and u from 202 frequencies",
        "PARI/GP",
        ours("mirror_matrix", 201),
        gp(f"mirror_matrix({frequencies(202)})"),
        1 / 3,
    ),
    (
        "fixed-fixed masses, N = 3001",
        "PARI/GP",
        ours("fixed_masses", 3001),
        gp("fixed_masses(3001, 1/8, 1/2)"),
        1,
    ),
    ("chain in a and c, N = 11", "PARI/GP", ours("symbolic_chain", 11), gp("symbolic_chain(11)"), 1),
    ("check of ten sums, median", "Maxima", script("sums.py", "check"), script("sums.py", "maxima"), 3),
    (
        "creative telescoping, median",
        "Maxima",
        script("sums.py", "telescoping"),
        script("sums.py", "maxima"),
        1 / 2,
    ),
    ("derive of ten sums, median", "Maxima", script("sums.py", "derive"), script("sums.py", "maxima"), 3),
    (
        "manuscript of 1400 equations",
        "ours, 140",
        script("manuscript.py", 280),
        script("manuscript.py", 28),
        10,
    ),
]
# The same script, with our package and with that of the second release.
SINCE = [
    ("check of ten sums, median", ("sums.py", "check"), 0.5),
    ("derive of ten sums, median", ("sums.py", "derive"), 0.6),
    ("four sections of a textbook", ("textbook.py",), 0.5),
]
# Whole commands beside the first release: what is measured, and the largest ratio that meets the target.
COMMANDS = [
    ("chain 40 --a a --format csv", "s", 1 / 5),
    ("verify 20 --a a", "s", 1 / 4),
    ("verify 500 --c 1/4", "s", 1 / 3),
    ("audit", "s", 1 / 2),
    ("chain 20000 --c 3/8 --format csv", "MB", 1 / 4),
]
START_UP = (
    ([sys.executable, "-m", "symcradle", "chain", "5", "--c", "1/4"], None),
    ([sys.executable, "-c", "import sympy"], None),
)
GROWTH = [
    ("masses and springs", "free_chain", 1001),
    ("fixed-fixed masses", "fixed_masses", 1001),
    ("b and u from frequencies", "mirror_matrix", 21),
    ("masses to 20 digits", "decimal_masses", 10001),
]


def launch(job, read=lambda pipe: pipe.read().decode(), folder=None):
    """What is read of the output of a process, its wall time, and its peak memory in MB."""
    command, text = job
    start = time.perf_counter()
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder)
    process.stdin.write((text or "").encode())
    process.stdin.close()
    output = read(process.stdout)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return output, time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def timed(job):
    """The seconds and the fingerprint that a job reports, and its peak memory."""
    output, _, memory = launch(job)
    try:
        seconds, fingerprint = output.replace(" E", "E").split()
        return float(seconds), int(fingerprint), memory
    except ValueError:  # gp exits with 0 after an error
        sys.exit(f"{' '.join(job[0])} printed {output!r} in place of a result")


def whole_process(job):
    _, seconds, memory = launch(job)
    return seconds, None, memory


def contest(label, peer, mine, theirs, target, repeats, measure=timed):
    runs = [(measure(mine), measure(theirs)) for _ in range(repeats)]
    if len({answer for pair in runs for _, answer, _ in pair}) != 1:
        sys.exit(f"{label}: the answers differ")
    (us, our_memory), (them, their_memory) = (
        (median(run[0] for run in side), max(run[2] for run in side)) for side in zip(*runs, strict=True)
    )
    row(label, peer, *comparison(us, them, target), f"{our_memory:.0f} / {their_memory:.0f}")


def comparison(us, them, target):
    figures = (f"{x:.0f}" if x >= 1000 else f"{x:.3g}" for x in (us, them, us / them))
    return *figures, f"{target:.3g}, {'met' if us / them <= target else 'missed'}"


def unpack(release, folder):
    archive = subprocess.check_output(["git", "archive", release, "symcradle"], cwd=HERE.parent)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)


def since(label, arguments, target, repeats):
    with tempfile.TemporaryDirectory() as old:
        unpack(SECOND_RELEASE, old)
        command, _ = now = script(*arguments)
        contest(label, SECOND_RELEASE, now, (["env", f"PYTHONPATH={old}", *command], None), target, repeats)


def commands(chosen, repeats):
    """Each must end with status 0, and a CSV must be the same to the byte."""
    print()
    header("`symcradle …`", "now", FIRST_RELEASE, "ratio", "target")
    with tempfile.TemporaryDirectory() as old:
        unpack(FIRST_RELEASE, old)
        folders = (HERE.parent, old)  # python -m takes the package from there
        for folder in folders:
            subprocess.run([sys.executable, "-m", "compileall", "-q", "symcradle"], cwd=folder, check=True)
        for text, unit, target in chosen:
            job = [sys.executable, "-m", "symcradle", *shlex.split(text)], None
            runs = [[launch(job, digest, folder) for folder in folders] for _ in range(repeats)]
            if "csv" in text and len({output for pair in runs for output, _, _ in pair}) != 1:
                sys.exit(f"{text}: the answers differ")
            now, then = (median(run[1 if unit == "s" else 2] for run in x) for x in zip(*runs, strict=True))
            first, second, *rest = comparison(now, then, target)
            row(f"`{text}`", f"{first} {unit}", f"{second} {unit}", *rest)


def digest(pipe):
    return hashlib.file_digest(pipe, "sha256").digest()


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))


def growth(repeats):
    print()
    header("work", "N", "seconds", "peak MB", "time grows by", "answer grows by")
    for label, name, N in GROWTH:
        sizes = (N, 10 * N - 9)  # both odd
        runs = [[timed(ours(name, size, "size")) for _ in range(repeats)] for size in sizes]
        small, large = ([median(column) for column in zip(*each, strict=True)] for each in runs)
        pairs = (
            "{} → {}".format(*sizes),
            f"{small[0]:.3g} → {large[0]:.3g}",
            f"{small[2]:.0f} → {large[2]:.0f}",
        )
        row(label, *pairs, f"{large[0] / small[0]:.0f}", f"{large[1] / small[1]:.0f}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs of each side (default: 3)")
    parser.add_argument("--only", default="", metavar="WORD", help="just the rows whose name has this word")
    parser.add_argument("--growth", action="store_true", help="also time our side at ten times the size")
    args = parser.parse_args()
    if missing := [name for name in ("gp", "maxima") if not shutil.which(name)]:
        sys.exit(f"{missing[0]} was not found; on Debian: apt-get install pari-gp maxima maxima-share")
    print(f"{platform.machine()}, {os.cpu_count()} cores, medians of {args.repeats} runs\n")
    header("work", "peer", "ours, s", "peer, s", "ours/peer", "target", "peak MB, ours / peer")
    for entry in CONTESTS:
        if args.only in entry[0]:
            contest(*entry, args.repeats)
    for entry in SINCE:
        if args.only in entry[0]:
            since(*entry, args.repeats)
    if args.only in "start-up":
        contest("start-up: chain 5 --c 1/4", "import sympy", *START_UP, 2, 3 * args.repeats, whole_process)
    if chosen := [each for each in COMMANDS if args.only in each[0]]:
        commands(chosen, args.repeats)
    if args.only in "calculus":
        subprocess.run(script("calculus.py")[0], check=True)
    if args.growth:
        growth(args.repeats)


if __name__ == "__main__":
    main()
