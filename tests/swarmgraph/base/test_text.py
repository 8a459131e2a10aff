"""Decoding text files, seen through the readers of graphs and of instances."""

import gzip

import numpy as np
import pytest

from swarmgraph import InputError
from swarmgraph.applications import routing
from swarmgraph.topologies import read_graph

pytestmark = pytest.mark.filterwarnings("error")

TEXT = "from,to\nZoë,北京\n"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file.txt").write_bytes(data)
        return tmp_path / "file.txt"

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_files_read_alike_and_in_silence(saved, encoding, end):
    text = f'{TEXT}"a,b\n'.replace("\n", end)
    assert list(read_graph(saved(TEXT.replace("\n", end).encode(encoding)))) == ["Zoë", "北京"]
    with pytest.raises(InputError, match="line 3: a quotation mark"):
        read_graph(saved(text.encode(encoding)))


@pytest.mark.parametrize(
    ("text", "page"),
    [("Zoë,São João\n", "cp1252"), ("北京,上海\n", "gbk"), ("Москва,Тверь\n", "cp1251")],
)
def test_a_code_page_is_announced_unless_it_was_named(saved, text, page):
    path = saved(text.encode(page))
    with pytest.warns(UserWarning, match=f"read as {page}, which gives '{text.split(',')[0]}'"):
        assert list(read_graph(path)) == text.strip().split(",")
    assert list(read_graph(path, encoding=page)) == text.strip().split(",")


def test_xml_names_its_own_code_page(saved):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><gexf><node id="Łódź"/></gexf>'
    assert list(read_graph(saved(text.encode("iso-8859-2")))) == ["Łódź"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"PK\x03\x04rest", "workbook"),
        (gzip.compress(b"0 1"), "gzip"),
        (np.random.default_rng(0).bytes(4000), "not a text file"),
        (bytes(100), "not a text file"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the text is not valid utf-16"),
        ("Zoë,Émile\n".encode() + "Zoë".encode("cp1252"), "line 2: this line is not UTF-8"),
    ],
    ids=range(8),
)
def test_what_is_not_text_is_refused(saved, data, cause):
    with pytest.raises(InputError, match=cause):
        routing(saved(data))


def test_wrong_paths_encodings_and_sizes(saved, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        routing(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        routing(tmp_path)
    with pytest.raises(InputError, match="unknown encoding 'klingon'"):
        routing(saved(b"a"), encoding="klingon")
    with saved(b"0 1\n").open("r+b") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="200 MB, the limit"):
        routing(file.name)
