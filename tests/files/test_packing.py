import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile

import pyarrow
import pytest

from vinecheck import InputError
from vinecheck.files.packing import read_unpacked

TEXT = b"a,b\n0.5,0.25\n0.75,0.1\n"


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/data.csv", content)
        archive.writestr("__MACOSX/folder/._data.csv", b"\0")
    return file.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda content: lzma.compress(content, preset=0),
    "zstd": lambda content: pyarrow.compress(content, "zstd", asbytes=True),
    "zip": zipped,
    "gzip in zip": lambda content: zipped(gzip.compress(content)),
}


@pytest.mark.parametrize("name", PACKERS)
def test_the_limit_is_on_the_unpacked_size(name, tmp_path):
    path, content = tmp_path / "data", TEXT * 100
    path.write_bytes(PACKERS[name](content))
    assert read_unpacked(path, len(content), "") == content
    with pytest.raises(InputError, match="Unpacked, it is larger"):
        read_unpacked(path, len(content) - 1, "")
    path.write_bytes(path.read_bytes()[:-12])
    with pytest.raises(InputError, match="cannot be read as"):
        read_unpacked(path, len(content), "")


def test_a_file_past_the_limit_is_never_held_in_memory(tmp_path):
    # Its last member states a size of 1 MB, which is all that gzip's trailer shows.
    (path := tmp_path / "data").write_bytes(gzip.compress(bytes(10**6)) * 2000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit of 30 MB"):
            read_unpacked(path, 30 * 10**6, "")
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
