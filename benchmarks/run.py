"""Time symcradle beside PARI/GP and plain SymPy, check that the answers agree, and print a table.

    python benchmarks/run.py [--repeats 5] [--growth] [--only WORD]

It needs `gp` (Debian's pari-gp) and an installed symcradle. Every run is a new process, ours and the
peer's by turns. Times leave out start-up and imports, except in the row that is about them.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from cases import frequencies

HERE = Path(__file__).parent


def ours(name, N, *options):
    return [sys.executable, str(HERE / "cases.py"), name, str(N), *options], None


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


def launch(job):
    """The output of a process, its wall time, and its peak memory in MB."""
    command, text = job
    start = time.perf_counter()
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    process.stdin.write(text or "")
    process.stdin.close()
    output = process.stdout.read()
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
    outcome = f"{target:.3g}, {'met' if us / them <= target else 'missed'}"
    row(
        label,
        peer,
        f"{us:.3g}",
        f"{them:.3g}",
        f"{us / them:.3g}",
        outcome,
        f"{our_memory:.0f} / {their_memory:.0f}",
    )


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
    parser.add_argument("--repeats", type=int, default=5, help="runs of each side (default: 5)")
    parser.add_argument("--only", default="", metavar="WORD", help="just the rows whose name has this word")
    parser.add_argument("--growth", action="store_true", help="also time our side at ten times the size")
    args = parser.parse_args()
    if not shutil.which("gp"):
        sys.exit("gp was not found; install PARI/GP (on Debian: apt-get install pari-gp)")
    print(f"{platform.machine()}, {os.cpu_count()} cores, medians of {args.repeats} runs\n")
    header("work", "peer", "ours, s", "peer, s", "ours/peer", "target", "peak MB, ours / peer")
    for entry in CONTESTS:
        if args.only in entry[0]:
            contest(*entry, args.repeats)
    if args.only in "start-up":
        contest("start-up: chain 5 --c 1/4", "import sympy", *START_UP, 2, 3 * args.repeats, whole_process)
    if args.growth:
        growth(args.repeats)


if __name__ == "__main__":
    main()
