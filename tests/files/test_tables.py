import gzip
import io
import zipfile
from contextlib import suppress
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vinecheck import InputError
from vinecheck.files import reading, tables, workbooks
from vinecheck.files.cells import read_cell, read_row
from vinecheck.files.tables import read_table

NAMES = ("Allianz", "Münchener Rück", "SAP")
VALUES = np.array(
    [
        [0.125, -1.5, 1234.5],
        [-0.03, 2.25, 987.0],
        [1.234, 0.75, 2048.25],
        [0.5, -0.125, 1500.0],
        [-2.5, 1e-05, 1999.75],
        [0.01, 3.0, 640.5],
        [0.33, 0.4, 777.7],
    ]
)
FRAME = pd.DataFrame(VALUES, columns=NAMES)
DATED = FRAME.set_axis(pd.date_range("2024-01-29", periods=7, name="when"))
CLEAN = FRAME.to_csv(index=False)
HEADER, *ROWS = CLEAN.splitlines()
BODY = "\n".join(ROWS)
MARKDOWN = [f"| {line.replace(',', ' | ')} |" for line in CLEAN.splitlines()]
GROUPED = FRAME.map("{:,}".format)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "data"

    def read_content(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return read_content


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def archive(members):
    def write(file):
        with zipfile.ZipFile(file, "w") as packed:
            for name, content in members.items():
                packed.writestr(name, content)

    return saved(write)


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def with_column(name, values, **options):
    return FRAME.set_axis(pd.Index(values, name=name)).to_csv(**options)


SHEET = [NAMES, *VALUES.tolist()]
XLSX = workbook(data=SHEET)
PARQUET = saved(DATED.to_parquet)
NPY = saved(lambda file: np.save(file, VALUES))

# Each form of the clean file, with words that its notes must hold; "" means that it has none.
FORMS = {
    "clean": (CLEAN, ""),
    "semicolons": (CLEAN.replace(",", ";"), ""),
    "tabs": (CLEAN.replace(",", "\t"), ""),
    "bars": (CLEAN.replace(",", "|"), ""),
    "spaces": (FRAME.to_csv(index=False, sep=" ").replace("5 ", "5 \t "), ""),
    "padded": (CLEAN.replace(",", " , "), ""),
    "quoted": (FRAME.to_csv(index=False, quoting=1), ""),
    "crlf": (CLEAN.replace("\n", "\r\n"), ""),
    "cr": (CLEAN.replace("\n", "\r"), ""),
    "empty rows": ("\n" + CLEAN.replace("\n", "\n\n  \n,,\n"), ""),
    "trailing separator": (CLEAN.replace("\n", ",\n"), ""),
    "excel hint": ("sep=;\n" + CLEAN.replace(",", ";"), ""),
    "numpy header": (f"# {CLEAN}", ""),
    "markdown": ("\n".join(["```", MARKDOWN[0], "|---|--:|---|", *MARKDOWN[1:], "```"]), ""),
    **{name: (CLEAN.encode(name), "") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": (CLEAN.encode("cp1252"), "Windows-1252"),
    "decimal commas": (FRAME.to_csv(index=False, sep=";", decimal=","), "decimal commas"),
    "quoted decimal commas": (FRAME.to_csv(index=False, decimal=","), "decimal commas"),
    "spaces and commas": (FRAME.to_csv(index=False, sep=" ", decimal=","), "decimal commas"),
    "thousands commas": (GROUPED.to_csv(index=False), ""),
    "thousands points": (
        GROUPED.to_csv(index=False, sep=";").translate(str.maketrans(",.", ".,")),
        "decimal commas",
    ),
    "thousands spaces": (GROUPED.to_csv(index=False, sep=";").replace(",", "\u00a0"), ""),
    "other signs": (CLEAN.replace("-1.5", "(1.5)").replace("-2.5", "2.5-").replace("-0", "−0"), ""),
    "percent": (CLEAN.replace("0.75", "75%").replace("0.125", "12.5 %"), ""),
    "title": (f"Daily returns, in percent\n\n{CLEAN}", "Skipped line 1, above"),
    "metadata": (f"Source,ECB\nRows,7\nVersion,1.2\n{CLEAN}", "Skipped lines 1, 2 and 3"),
    "groups": (f"Insurers,,Software\n{CLEAN}", "Skipped line 1"),
    "units": (f"{HEADER}\n(kg),(m),(s)\n{BODY}", "Skipped line 2"),
    "footnote": (f"{CLEAN}\nSource: ECB", "Skipped line 10, with totals or remarks"),
    "sums": (CLEAN + ",".join(map(str, VALUES.sum(axis=0))), "Skipped line 9, with totals"),
    "means": (DATED.to_csv() + "Mean,1,2,3", "Skipped line 9, with totals"),
    "write.csv": (with_column("", range(1, 8), quoting=1), "column 1, with row names"),
    "write.table": (
        with_column("", [9, 4, 5, 6, 1, 2, 30], sep=" ", index_label=False),
        "row names",
    ),
    "named rows": (
        with_column("", list("abcdefg"), sep="\t", index_label=False),
        "Ignored column 1",
    ),
    "pandas twice": (with_column("Unnamed: 0", range(7)), "row names"),
    **{
        f"dates {style}": (DATED.to_csv(date_format=style), "column 'when', with dates")
        for style in ("%F", "%d/%m/%Y", "%d.%m.%y", "%d %b %Y", "%b %d, %Y", "%F %T", "%Y-%m")
    },
    "serial dates": (with_column("Date", range(45300, 45307)), "'Date', with dates"),
    "years": (with_column("year", range(2001, 2008)), "'year', with times"),
    "text": (with_column("name", [f"Item {i} of 7" for i in range(7)], sep="\t"), "with text"),
    "line break in text": (with_column("name", ["a,\nb"] * 7), "with text"),
    "empty column": (with_column("spare", [None] * 7), "'spare', with no values"),
    "xlsx": (XLSX, ""),
    "xlsx with a title": (
        workbook(
            about=[["Made on", date(2024, 1, 1)], ["Rows", 7]],
            data=[["Returns"], [], [None, "day", *NAMES]]
            + [[None, date(2024, 1, 1 + i), *row] for i, row in enumerate(SHEET[1:])],
        ),
        "Read the sheet 'data'",
    ),
    "xlsx with a hidden table": (workbook(data=SHEET, old=SHEET, hidden=["old"]), "sheet 'data'"),
    "xlsx with text": (workbook(data=[NAMES, *(row.split(",") for row in ROWS)]), ""),
    "xlsx with a wrong extent": (
        archive({name: x.replace(b'"A1:C8"', b'"A1:B3"') for name, x in members_of(XLSX).items()}),
        "",
    ),
    "parquet": (PARQUET, ""),
    "gzip": (gzip.compress(CLEAN.encode()), ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_result(read, form):
    content, note = FORMS[form]
    table = read(content)
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.columns == NAMES
    assert note in " ".join(table.notes) if note else not table.notes


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (BODY, "1 2 3"),
        (f"Daily returns\n{BODY}", "1 2 3"),
        (BODY.replace(",", " ").replace(".", ","), "1 2 3"),
        (DATED.to_csv(header=False), "2 3 4"),
        (FRAME.to_csv(header=False), "2 3 4"),
        (NPY, "1 2 3"),
        (saved(lambda file: np.savetxt(file, VALUES, header="a b c")), "a b c"),
        (pd.DataFrame(VALUES).to_csv(), "0 1 2"),
        (pd.DataFrame(VALUES).to_csv(index=False), "0 1 2"),
        (DATED.set_axis([0.25, 2, 10], axis=1).to_csv(), "0.25 2.0 10.0"),
        (f"a,a,\n{BODY}", "a a (2) 3"),
        (f"NA,\x1b[2Jb,c\n{BODY}", "NA [2Jb c"),
    ],
    ids=range(12),
)
def test_columns_get_their_own_names_or_numbers(read, content, columns):
    table = read(content)
    np.testing.assert_array_equal(table.values, VALUES)
    assert " ".join(table.columns) == columns


@pytest.mark.parametrize("marker", ["", "NA", "n/a", "NaN", "#N/A", "#DIV/0!", ".", "null"])
@pytest.mark.parametrize("header", [HEADER, ""])
def test_rows_with_missing_values_are_dropped_and_counted(read, marker, header):
    table = read(
        f"{header}\n{BODY}".replace("0.125,-1.5", f"{marker},{marker}").replace("0.75", "")
    )
    np.testing.assert_array_equal(table.values, np.delete(VALUES, [0, 2], axis=0))
    assert "Dropped 2 of 7 rows for missing values (2 in column" in table.notes[-1]
    assert table.notes[-1].endswith("lines 2 and 4.")


def test_other_numbers_settle_what_a_mark_before_three_digits_means(read):
    assert read("a;b\n0,5;1.234\n1,234;987").values.tolist() == [[0.5, 1234], [1.234, 987]]
    table = read("a;b\n0.5;1,234\n1.234;987")
    assert table.values.tolist() == [[0.5, 1234], [1.234, 987]]
    assert "'1,234'. Its mark was taken to set off thousands" in table.notes[0]


REFUSALS = {
    "The file is empty": "",
    "no rows of numbers": HEADER,
    "2 or more columns of numbers, but there is 1. Ignored column 'b'": "a,b\n0.5,x\n0.7,y",
    "Line 4, column 'Münchener Rück' holds 'ca. 0.75'": CLEAN.replace("0.75", "ca. 0.75"),
    "Line 1, column 1 holds 'x0.5'": "x0.5,0.1\n0.2,0.3\n0.4,0.6",
    "holds '2024_01', which is not a number": CLEAN.replace("0.75", "2024_01"),
    "holds '02.05.2024', which is not a number": CLEAN.replace("0.75", "02.05.2024"),
    "holds '1 kg', which is not a number": with_column("mass", [f"{i} kg" for i in range(1, 8)]),
    "holds '-inf', which is not finite": CLEAN.replace("0.75", "-inf"),
    "A second table starts in line 9": CLEAN + CLEAN,
    "Line 4, column 'Allianz' holds 'failed'": CLEAN.replace(ROWS[2], "failed,failed,failed"),
    "Line 4 has 2 fields, but most have 3": CLEAN.replace("0.75,", ""),
    "Line 4 has 4 fields, but most have 3": CLEAN.replace("0.75", "0,75"),
    "header in line 1 has 2 fields, but the data have 4": "a,b\n0,5,0,25\n0,75,1,5",
    "header in line 1 has 1 field": "a\n0,5\n0,25\n0,75",
    "starts in line 4 does not end": CLEAN.replace("1.234", '"1.234'),
    "decimal marks differ": "a;b\n0.5;0,25\n0.75;0,5",
    "'1,234', whose mark may set off decimals or thousands": "a;b\n1,234;2,345\n5,678;17",
    "'1.234', whose mark may": "a;b\n1.234;2\n987;17",
    "'2,250', whose mark may": CLEAN.replace(",", ";").replace("2.25", "2,250"),
    "may be a header or data": "7203,6758\n0.5,0.25\n0.75,0.1",
    "Every row lacks a value": "a,b,c\n0.5,0.1,\n,0.2,0.3",
    "sheets 'a' and 'b' each hold a table": workbook(a=SHEET, b=SHEET),
    "not an xlsx workbook": archive({"a.csv": CLEAN, "b.csv": CLEAN}),
    "cannot be read as an xlsx workbook": XLSX[:-50],
    "cannot be read as a Parquet file": PARQUET[:-50],
    "cannot be read as a .npy array": saved(lambda file: np.save(file, VALUES.astype(object))),
    "old or password-protected Excel": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "not text": bytes(range(256)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_cannot_be_read_for_sure_is_refused_with_the_cause(read, message):
    with pytest.raises(InputError, match=f"data: .*{message}"):
        read(REFUSALS[message])


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        DATED,
        DATED.reset_index().assign(flag=True, name="x"),
        FRAME.convert_dtypes(),
        FRAME.astype(str),
        FRAME.to_dict("list"),
        FRAME.to_records(index=False),
        pd.concat([FRAME.convert_dtypes(), pd.DataFrame({"SAP": [1.0]})]),
    ],
    ids=range(8),
)
def test_frames_give_the_clean_files_result(source):
    table = read_table(source)
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.columns == NAMES


def test_an_array_is_copied_and_its_mask_respected():
    source = VALUES.astype(">f8")
    table = read_table(source)
    source[0] = 0
    np.testing.assert_array_equal(table.values, VALUES)
    assert not table.values.flags.writeable
    np.testing.assert_array_equal(read_table(np.ma.masked_equal(VALUES, 0.125)).values, VALUES[1:])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((2, 2, 2)), r"array of shape \(2, 2, 2\)"),
        (VALUES[0], "2 or more columns"),
        (VALUES * 1j, "no rows of numbers"),
        (None, "no rows of numbers"),
        ([[1, 2], [3]], "rows have from 1 to 2 values"),
        (7, "cannot be made of this int"),
        ("absent.csv", "absent.csv: It cannot be read: No such file"),
        (".", "It cannot be read"),
    ],
)
def test_what_is_no_table_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_table(source)


def test_a_table_past_the_limits_is_refused_before_it_is_read(read, monkeypatch):
    with pytest.raises(InputError, match=r"80\.0 GB.*limit is 50,000,000 cells"):
        read_table(np.broadcast_to(0.5, (10**8, 100)))
    with pytest.raises(InputError, match=r"10,001 columns.*transpose"):
        read("0.5," * 10_000 + "0.5")
    with pytest.raises(InputError, match="A line has 5,000,000 characters or more"):
        read("1," * 3_000_000)
    monkeypatch.setattr(reading, "MAX_CELLS", 20)
    for content in (CLEAN, XLSX, PARQUET, NPY):
        with pytest.raises(InputError, match="limit is 20 cells"):
            read(content)
    monkeypatch.setattr(workbooks, "MAX_TABLE_BYTES", len(XLSX))
    with pytest.raises(InputError, match="Unpacked, the workbook is larger"):
        read(XLSX)
    monkeypatch.setattr(tables, "MAX_TABLE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


def test_real_data_are_read_exactly(shared_data):
    table = read_table(shared_data / "dax.csv")
    expected = np.loadtxt(shared_data / "dax.csv", delimiter=",", skiprows=1)
    np.testing.assert_array_equal(table.values, expected)
    assert (table.columns[0], table.notes) == ("ALV.DE", ())


@given(
    seed=st.integers(0, 2**16),
    shape=st.tuples(st.integers(6, 12), st.integers(2, 4)),
    digits=st.integers(2, 17),
    separator=st.sampled_from(",;\t| "),
    decimal=st.sampled_from(".,"),
    header=st.booleans(),
    index=st.sampled_from(["none", "count", "dates"]),
    title=st.sampled_from(["", "Returns\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_forms_combine(
    read, seed, shape, digits, separator, decimal, header, index, title, encoding
):
    values = np.random.default_rng(seed).normal(size=shape).round(digits)
    frame = pd.DataFrame(values, columns=list("äbcd")[: shape[1]])
    if index == "dates":
        frame.index = pd.date_range("2024-01-01", periods=shape[0])
    text = frame.to_csv(sep=separator, decimal=decimal, header=header, index=index != "none")
    table = read((title + text).encode(encoding))
    np.testing.assert_array_equal(table.values, values)
    numbers = "1234" if index == "none" else "2345"
    assert table.columns == tuple("äbcd" if header else numbers)[: shape[1]]


def assert_read_or_refused(read, content):
    with suppress(InputError):
        table = read(content)
        assert table.values.shape[1] == len(set(table.columns)) >= 2
        assert len(table.values)
        assert np.isfinite(table.values).all()


CELLS = st.sampled_from(
    [
        *(
            "",
            " ",
            "NA",
            "0",
            "1",
            "2",
            "0.5",
            "-0.25",
            "0,5",
            "1.234",
            "1,234",
            "1,234.5",
            "1e308",
        ),
        *(
            "inf",
            "a",
            "date",
            "#",
            "Total",
            "2024-01-31",
            "(",
            "()",
            "-",
            "%",
            "5 kg",
            '"',
            "٣",
            "²",
        ),
    ]
)


@given(
    st.lists(st.sampled_from(["0.125", "-10.125", "1.5 ", "1_0.5", "1.2.3", "7", 0.5]), max_size=4)
)
def test_the_fast_way_through_a_row_changes_nothing(cells):
    np.testing.assert_equal(list(zip(*read_row(cells), strict=True)), list(map(read_cell, cells)))


@given(st.lists(st.lists(CELLS, max_size=4), max_size=9), st.sampled_from(",;\t| "))
def test_any_arrangement_of_cells_is_read_or_refused(read, rows, separator):
    assert_read_or_refused(read, "\n".join(map(separator.join, rows)))
    assert_read_or_refused(read_table, [row[:2] for row in rows if len(row) > 1])


@pytest.mark.parametrize(
    "content",
    [DATED.to_csv().encode(), CLEAN.encode("utf-16"), XLSX, PARQUET, NPY],
    ids=["csv", "utf-16", "xlsx", "parquet", "npy"],
)
@given(data=st.data())
def test_damaged_bytes_are_read_or_refused(read, content, data):
    start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 8))
    patch = data.draw(st.binary(max_size=8) | CELLS.map(str.encode))
    assert_read_or_refused(read, content[:start] + patch + content[start + length :])


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 1200), st.integers(0, 4), CELLS)
def test_a_damaged_sheet_in_a_sound_archive_is_read_or_refused(read, start, length, patch):
    members, name = members_of(XLSX), "xl/worksheets/sheet1.xml"
    members[name] = members[name][:start] + patch.encode() + members[name][start + length :]
    assert_read_or_refused(read, archive(members))
