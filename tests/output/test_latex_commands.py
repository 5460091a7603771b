"""The LaTeX of each command compiles, with no overfull box."""

import pytest

COMMANDS = [
    ("chain", 5, "--c", "1/4", "--label", "tab:chain"),
    ("chain", 9, "--a", "a", "--alpha", "alpha"),
    ("chain", 200, "--c", "0.123"),
    ("chain", 4, "--a", "1/8", "--c", "sqrt(2)/2"),
    ("chain", 6, "--c", "1/3", "--digits", 120),
    ("verify", 5, "--c", "1/4", "--alpha", "1/3"),
    ("design", "--frequencies", "0,1,4,15"),
    ("evolve", 3, "--c", "1/4", "--time", "t"),
    ("prove", "spectrum"),
    ("check", r"\frac{m_{i+1}}{m_i} = \frac{A_i}{C_{i+1}} + α"),
    ("derive", "sum(m_i, i, 0, N)", "--steps"),
]


@pytest.mark.parametrize("columns", [1, 2])
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: " ".join(map(str, command[:2]))[:20])
def test_a_command_compiles(run, pdflatex, command, columns):
    outcome = run(*command, "--format", "latex", "--standalone", "--columns", columns)
    assert outcome.status in (0, 1), outcome.err
    pdflatex(outcome.out)


def test_a_family_is_a_proposition_and_one_sentence(run):
    text = " ".join(run("family", "krawtchouk", "--format", "latex").out.split())
    inside, after = text.split(r"\end{proposition}")
    assert "The eigenvalues are" in inside and "Both ends are free: $K_{0} = 0$" in inside
    assert "proved" not in inside and after.count("This was proved with symcradle") == 1
