"""Layout changes no reading of a display, and any other token does."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symcradle as sc
from symcradle.errors import InputError
from symcradle.language.reading import read_equation
from symcradle.manuscript import equations_in

# Each display is a list of words, and layout may go between any two.
DISPLAYS = [
    r"H_r ( y ) = ( r + 5 ) ( y - 1 )^2 = y^2 - 2 y + 1",
    r"\sum_{i=1}^{r} i \binom{r}{i} = r 2^{r-1} = \frac{r}{2} 2^r , \quad r \ge 1",
    r"a_n &= b + c \\ &= d - e \\ &\quad + f , \qquad n = 0 , 1 , \dots , N",
    r"u_n &= 3 x , & v_n &= 4 y \quad \text{for} n > 2",
    r"{}_2 F_1 ( -n , b ; c ; 1 ) = \frac{ ( c - b )_n }{ ( c )_n } \quad ( n \ge 3 )",
    r"{}_2 \phi_1 ( q^{-n} , b ; c ; q , q ) = b^n ( c / b ; q )_n / ( c ; q )_n",
    r"g_n = \begin{cases} 2 x & \text{if} n = 0 \\ 3 y & \text{if} n > 0 \end{cases}",
    r"( 2 n )!! = 2 \cdot 4 \cdots ( 2 n ) = \prod_{ 1 \le k \le n } 2 k",
    r"w = [ a + b \\ &\quad - c ] z , \quad n \text{even}",
]
SPACES = r"\, \; \: \! ~ \displaystyle \nonumber \allowbreak \mathstrut \hspace{-1mm} \phantom{=} \mkern2mu"
WRAPPERS = ["{{{}}}", r"\boxed{{{}}}", r"\underbrace{{{}}}_{{=0}}", r"\textcolor{{red}}{{{}}}"]
OTHERS = ["7", "p", "+", "-", "=", "<", "!", r"\theta", r"\unknown", r"\text{perhaps}", ", 9", r"\quad 9"]
MANY = settings(max_examples=max(settings().max_examples * 3, 200))


def reading(words):
    """What each equation says, or None if one is not read."""
    found = equations_in(rf"\begin{{align*}} {' '.join(words)} \end{{align*}}")
    try:
        return [(each.sides, each.conditions) for each in (read_equation(x.source()) for x in found)]
    except InputError:
        return None


@MANY
@given(st.sampled_from(DISPLAYS), st.data())
def test_layout_changes_no_reading(display, data):
    words = display.split()
    for place in data.draw(st.lists(st.integers(0, len(words) - 1), min_size=1, max_size=6, unique=True)):
        word = words[place]
        forms = [f"{space} {word}" for space in SPACES.split()]
        if word.isalnum():
            forms += [each.format(word) for each in WRAPPERS]
        if word in ("(", ")", "[", "]"):
            forms += [rf"\big{word}", (r"\left" if word in "([" else r"\right") + word]
        words[place] = data.draw(st.sampled_from(forms))
    assert reading(words) == reading(display.split()) is not None


@pytest.mark.parametrize("display", DISPLAYS)
def test_any_other_token_changes_the_reading(display):
    words = display.split()
    original = reading(words)
    for place, word in enumerate(words):
        if word in (r"\\", r"&\quad", r"\quad", r"\qquad", "&", ",", r"\text{for}", r"\text{if}", r"\cdot"):
            continue  # these only join or separate what stands around them
        for other in (each for each in OTHERS if each != word.lstrip("&")):
            assert reading([*words[:place], other, *words[place + 1 :]]) != original, (word, other)
            if other != "+":
                assert reading([*words[:place], other, *words[place:]]) != original, (other, word)


@pytest.mark.parametrize(
    ("display", "verdict"),
    [(r"(r+5)\,(y-1)^2 = y^2-2y+1", "refuted"), (r"r\,3^{r-1} = \frac{r}{3}\;3^r = r\!3^r/3", "proved")],
)
def test_a_thin_space_cuts_no_chain(display, verdict):
    (found,) = equations_in(rf"\[ {display} \]")
    assert sc.check(found.text).verdict == verdict


def test_a_token_that_is_not_read_is_named_and_placed():
    (found,) = equations_in("\\def\\m{\\odd}\n\\begin{align*} a &= b \\\\\n  &= c\\,\\m \\end{align*}")
    with pytest.raises(InputError, match=r"\\odd is not a command"):
        read_equation(found.source())
    token = found.token_at(found.text.index(r"\odd"))
    assert (token.line, token.column) == (3, 9)
