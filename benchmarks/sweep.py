"""Time every command in each format, and its Python call, on a small and a large input.

    python benchmarks/sweep.py [--only WORD] [--targets]

Each figure is the processor time of one new process, start-up included, in seconds. With --targets it times
some commands beside an earlier commit instead, which needs a git checkout.
"""

import argparse
import os
import random
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from manuscript import PREAMBLE, SECTION
from run import header, row

ROOT = Path(__file__).resolve().parent.parent
EARLIER = "b8dde03"
MOST_SECONDS = 60
TEXT = ("table", "json", "csv", "latex")
ALL = (*TEXT, "mathematica")
LISTS = "[getattr(c, name) for name in ('masses', 'springs', 'frequencies', 'transfer_time')]"
DIXON = "sum((-1)^k*binomial(2*n, k)^3, k, 0, 2*n)"

# The command, its formats, and the Python that gets the same values.
WORK = [
    ("chain 7 --c 2/5", ALL, f"c = sc.cradle(7, c='2/5'); {LISTS}"),
    ("chain 900 --a 2/7 --c 3/5", ALL, f"c = sc.cradle(900, a='2/7', c='3/5'); {LISTS}"),
    ("chain 70 --c 2/5 --modes", ALL, "sc.cradle(70, c='2/5').eigenvectors"),
    ("chain 16 --modes", ALL, "sc.cradle(16).eigenvectors"),
    ("formula u", ALL, "sc.formula('u')"),
    ("formula polynomial --a a --alpha alpha", ALL, "sc.formula('polynomial', a='a', alpha='alpha')"),
    ("formula momentum --a a --alpha alpha", ALL, "sc.formula('momentum', a='a', alpha='alpha')"),
    ("formula mass --remove 3,4", ALL, "sc.formula('mass', remove='3,4')"),
    ("family --b 0 --u 'n*(N+1-n)'", ALL, "sc.family(b='0', u='n*(N+1-n)')"),
    ("family dual-hahn", ALL, "sc.family('dual-hahn')"),
    *(
        (f"family {x}", ("table",), f"sc.family({x!r})")
        for x in ("kac", "dual-minus-one-hahn", "para-bannai-ito")
    ),
    ("verify 6 --c 2/5", TEXT, "sc.verify(sc.cradle(6, c='2/5'))"),
    ("verify 60 --a 1/3 --c 'sqrt(2)/2'", TEXT, "sc.verify(sc.cradle(60, a='1/3', c='sqrt(2)/2'))"),
    ("prove persymmetry", TEXT, "sc.prove('persymmetry')"),
    ("prove", TEXT, "sc.prove()"),
    ("audit 52", TEXT, "sc.audit('52')"),
    ("audit", ("table",), "sc.audit()"),
    ("check 'u_n = u_{N+1-n}'", TEXT, "sc.check('u_n = u_{N+1-n}')"),
    ("check --file paper.tex", TEXT, "sc.check_file('paper.tex')"),
    ("derive 'K_i/m_i'", ALL, "sc.derive('K_i/m_i')"),
    (f"derive '{DIXON}'", ALL, f"sc.derive('{DIXON}')"),
    ("design --frequencies 0,2,3,7", ALL, f"c = sc.design(frequencies='0,2,3,7'); {LISTS}"),
    ("design --file spectrum80.txt", ALL, f"c = sc.design(file='spectrum80.txt'); {LISTS}"),
    (
        "design --file spectrum450.txt --digits 20",
        ALL,
        f"c = sc.design(file='spectrum450.txt').evalf(20); {LISTS}",
    ),
    ("analyze chain8.csv", ALL, f"c = sc.analyze('chain8.csv'); {LISTS}"),
    ("analyze chain400.csv", ALL, f"c = sc.analyze('chain400.csv'); {LISTS}"),
    ("evolve 5 --c 2/5 --time t", ALL, "sc.evolve(sc.cradle(5, c='2/5'), 't')"),
    ("evolve 60 --c 'sqrt(2)/2' --time 3", ALL, "sc.evolve(sc.cradle(60, c='sqrt(2)/2'), 3)"),
    ("evolve --file chain400.csv --time 5000", ALL, "sc.evolve(sc.analyze('chain400.csv'), 5000)"),
    ("sensitivity 5 --c 1/6", ALL, "sc.cradle(5, c='1/6').transfer_loss"),
    (
        "sensitivity 200 --c 1/6 --digits 15",
        ALL,
        "c = sc.cradle(200, c='1/6').evalf(15); c.mass_sensitivity, c.spring_sensitivity, c.transfer_loss",
    ),
    ("plot profile 9 --c 2/5 --out a.pdf", (), "sc.plot(sc.cradle(9, c='2/5'), out='a.pdf')"),
    ("plot map 300 --c 1/6 --out a.png", (), "sc.plot(sc.cradle(300, c='1/6'), 'map', out='a.png')"),
]
# The largest ratio to the earlier commit that meets the target.
TARGETS = [
    ("design --file spectrum300.txt --digits 15 --format csv", 0.1),
    ("evolve --file chain200.csv --time 10 --format csv", 0.2),
    ("evolve 100 --c 3/7 --time 2.5", 0.25),
    ("evolve 100 --c 3/7 --time 2.5 --format json", 0.25),
    ("verify 100 --c 'sqrt(3)/3' --format csv", 0.5),
    ("family para-krawtchouk", 1),
    ("family q-para-racah", 1),
]


def write_inputs(folder):
    draw = random.Random(9386)
    for size in (8, 200, 400):
        parts = [[f"{draw.uniform(0.5, 2):.3f}" for _ in range(size)] for _ in "mK"]
        lines = map(",".join, zip([*parts[0], ""], ["0", *parts[1][1:], "0"], strict=True))
        Path(folder, f"chain{size}.csv").write_text("\n".join(["mass,spring", *lines]))
    for size in (80, 300, 450):
        values = (f"{11 * n + draw.randrange(9)}/11" for n in range(1, size))
        Path(folder, f"spectrum{size}.txt").write_text("\n".join(["0", *values]))
    sections = "".join(SECTION.replace("@", str(number)) for number in range(2, 10))
    Path(folder, "paper.tex").write_text(PREAMBLE + sections + r"\end{document}")


def launch(arguments, folder, package=ROOT):
    """The processor time of a process and of those that it waited for, its exit status, and its output."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            [sys.executable, *arguments],
            stdout=output,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(package)},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS)),
        )
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, os.waitstatus_to_exitcode(status), output.read()


def figure(seconds, status, _output):
    """With the exit status, unless that is 0. The made-up manuscript has misprints, and so ends with 1."""
    return (
        f"over {MOST_SECONDS}" if status < 0 else f"{seconds:.1f}" + (f" (exit {status})" if status else "")
    )


def command(text):
    return ["-m", "symcradle", *shlex.split(text)]


def sweep(word, folder):
    header("`symcradle …`", *ALL, "Python")
    for text, formats, call in (each for each in WORK if word in each[0]):
        texts = {name: f"{text} --format {name}" for name in formats} or {"table": text}
        cells = [figure(*launch(command(texts[name]), folder)) if name in texts else "" for name in ALL]
        row(f"`{text}`", *cells, figure(*launch(["-c", f"import symcradle as sc; {call}"], folder)))


def targets(word, folder):
    """Each must end with status 0, and a CSV must be the same to the byte."""
    header("`symcradle …`", "now", EARLIER, "ratio", "target")
    with tempfile.TemporaryDirectory() as old:
        archive = subprocess.check_output(["git", "archive", EARLIER, "symcradle"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", old], check=True)
        for text, target in (each for each in TARGETS if word in each[0]):
            now, then = (launch(command(text), folder, package) for package in (ROOT, old))
            if now[1] or then[1] or (text.endswith("csv") and now[2] != then[2]):
                sys.exit(f"{text}: a run failed, or the answers differ")
            ratio = now[0] / then[0]
            verdict = "met" if ratio <= target else "missed"
            row(f"`{text}`", f"{now[0]:.2f} s", f"{then[0]:.2f} s", f"{ratio:.3f}", f"{target}, {verdict}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", default="", metavar="WORD", help="just the commands that have this word")
    parser.add_argument(
        "--targets", action="store_true", help=f"the rows that have a target, beside {EARLIER}"
    )
    args = parser.parse_args()
    subprocess.run([sys.executable, "-m", "compileall", "-q", ROOT / "symcradle"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(folder)
        (targets if args.targets else sweep)(args.only, folder)


if __name__ == "__main__":
    main()
