import pytest

from symcradle import InputError
from symcradle.decoding import read_text

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
WESTERN = ["0,1,4", "m,k\n1,–\n", "a²,“b”\n", "Mesures d'été\nmass (µg);spring\n1\xa0234,5;2\n", "x=12"]
OTHERS = [
    "λ\n−1\n1",
    "α^2 = α·α\n",
    "$$ {}_2\\phi_1 ≤ ∑ — × $$",
    "Массы\nmass,spring\n1,2\n",
    "m,k\n２,０．５\n",
]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_a_few_characters_are_enough(tmp_path, encoding):
    for text in WESTERN if encoding == "cp1252" else WESTERN + OTHERS:
        (path := tmp_path / "text").write_bytes(text.encode(encoding))
        assert read_text(path) == text


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis", "gb18030", "koi8-r"])
def test_a_title_in_any_code_page_spares_the_values(tmp_path, encoding):
    for title in ("Массы", "Массы цепи"):
        (path := tmp_path / "text").write_bytes(f"{title}\nmass,spring\n1,2\n".encode(encoding))
        assert read_text(path).endswith("\nmass,spring\n1,2\n")


def test_a_binary_file_is_refused(tmp_path):
    (path := tmp_path / "text").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01")
    with pytest.raises(InputError, match="not a text file"):
        read_text(path)
