"""Problems as people type them: each reads as the clean file does, or is refused with its cause."""

import json
import unicodedata
from pathlib import Path

import pytest
from gnuradio import indexcoding as ic

from support.command import call_command

EXAMPLES = Path(__file__).parents[2] / "examples"


def receivers(*names):
    first, second, third = names or ("R1", "R2", "R3")
    return ic.Receiver(first, 1, [2, 3]), ic.Receiver(second, 2, [1]), ic.Receiver(third, 3)


YAML = """receivers:
  - {name: R1, wants: 1, knows: [2, 3]}
  - {name: R2, wants: 2, knows: [1]}
  - {name: R3, wants: 3, knows: []}
"""
TABLE = 'receiver,wants,knows\nR1,1,"2,3"\nR2,2,1\nR3,3,\n'
ENTRIES = [{"name": r.name, "wants": r.wants, "knows": r.knows} for r in receivers()]
JSON = json.dumps({"receivers": ENTRIES}, indent="\t")
LINE = "{[2,3],[1],[]}\n"
FORMS = {"p.yaml": YAML, "p.csv": TABLE, "p.json": JSON, "p.txt": LINE}


@pytest.fixture
def load(tmp_path):
    def load(content, name="problem.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return ic.load_problem(path)

    return load


def test_the_examples_hold_the_papers_problem():
    assert ic.load_problem(EXAMPLES / "example1.yaml") == ic.example(1)
    assert ic.load_problem(EXAMPLES / "example1.csv").receivers == ic.example(1).receivers
    for i, receiver in enumerate(ic.load_problem(EXAMPLES / "pentagon.txt").receivers):
        assert set(receiver.knows) == {(i + 1) % 5 + 1, (i - 1) % 5 + 1}


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, name, line_end):
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32":
        data = FORMS[name].replace("\n", line_end).encode(encoding)
        assert load(data, name) == ic.Problem(receivers()), encoding


LISTS = ["2, 3", "{2,3}", "[2 3]", "(3, 2)", "2;3", "x2, X3", "x_2 x_{3}", "{x₂, x₃}", "2.0, 3.0",
         r"$\{x_2, x_3\}$", "2,\xa03"]  # fmt: skip


@pytest.mark.parametrize("written", LISTS)
def test_ways_to_write_a_list(load, written):
    assert load(TABLE.replace("2,3", written)).receivers == receivers()
    assert load(YAML.replace("[2, 3]", f"'{written}'")).receivers == receivers()


@pytest.mark.parametrize("written", ["", "-", "{}", "[]", "None", "∅", r"$\phi$", " "])
def test_ways_to_know_nothing(load, written):
    assert load(TABLE.replace("R3,3,", f"R3,3,{written}")).receivers == receivers()


SAME = {
    "key case": YAML.replace("receivers", "RECEIVERS").replace("wants", "Wants"),
    "set": YAML.replace("[2, 3]", "{2,3}").replace("[]", "{}"),
    "bare list within braces": YAML.replace("[2, 3]", "x2, x3"),
    "no knows": YAML.replace(", knows: []", ""),
    "null": YAML.replace("[]", "null") + "messages:\ncode: ~\n",
    "no names": "- {wants: 1, knows: [2, 3]}\n- {wants: [x2], knows: X_1}\n- wants: 3\n  knows:",
    "by name": "receivers:\n R1:\n  wants: 1\n  knows: 2, 3\n R2: {wants: 2, knows: 1}\n"
    " R3: {wants: 3}",
    "alias": YAML.replace("wants: 1", "wants: &first 1").replace("[1]", "*first"),
    "comments": f"# receiver, wants, knows\n---\n{YAML}...\n",
    "compact json": json.dumps({"receivers": ENTRIES}, separators=(",", ":")),
    "semicolons": "Receiver;Wants;Knows\nR1;x1;2,3\nR2;x2;1\nR3;x3\n",
    "tabs": "name\twants\tknows\t\nR1\t1\t2, 3\t\nR2\t2\t1\t\nR3\t3\t\t\n",
    "blank rows": "\n,,\n" + TABLE.replace("\nR2", "\n\n , ,\nR2") + ",,\n",
    "title": f'Receiver, wants and knows: "Table 1,,\n\n{TABLE}',
    "title with a key": f"Receivers: 3\n{TABLE}",
    "title in brackets": f"[Draft] Example 1\n{TABLE}",
    "excel hint": "sep=;\n" + 'receiver;wants;knows\nR1;1;"2;3"\nR2;2;1\nR3;3;\n',
    "column order": 'KNOWS,wants\n"2,3",1\n1,2\n,3',
    "braces for quotes": TABLE.replace('"2,3"', "{2,3}"),
    "padding": 'receiver , wants , knows\n R1 , 1 , "2,3" \n R2 , 2 , 1\n R3 , 3 , \n',
    "row index": ',receiver,wants,knows\n0,R1,1,"[2, 3]"\n1,R2,2,[1]\n2,R3,3,[]\n',
    "notes": 'wants,knows,Remarks\n1,"2,3",(the best\n2,1,\n3,,knows nothing',
    "matlab": "% side information\nK = {[2 3], ...\n 1; []};",
    "nested lists": "[[2, 3], [1], []]",
    "nested sets": "{ {x2,x3}, {x1}, ∅ }",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_layouts(load, text):
    assert load(text) == ic.parse_problem(text) == ic.Problem(receivers())


@pytest.mark.parametrize(
    "code",
    ["[x1+x2, x3]", "[[1, 2], [3]]", "X1 + x_2, x3", "[y1 = x1 ⊕ x2, y2 = x3]", "[{1,2}, 3]"],
)
def test_ways_to_write_a_code(code):
    assert ic.parse_problem(f"{YAML}code: {code}").code == ((1, 2), (3,))


def test_names_stay_text():
    names = ("no", "1.10", "2024-01-02")
    text = YAML.replace("R1", names[0]).replace("R2", names[1]).replace("R3", names[2])
    assert ic.parse_problem(text).receivers == receivers(*names)
    assert ic.parse_problem(JSON.replace('"R1"', json.dumps("📡"))).receivers[0].name == "📡"


def test_messages_may_exceed_those_used():
    assert ic.parse_problem(f"messages: 5\n{YAML}").messages == 5


@pytest.mark.parametrize("name", ["p.yaml", "p.csv", "p.json"])
def test_accented_names(load, name, caplog):
    text = FORMS[name].replace("R1", "Zoë").replace("R2", "José Müller")
    expected = ic.Problem(receivers("Zoë", "José Müller", "R3"))
    assert load(text, name) == load(unicodedata.normalize("NFD", text), name) == expected
    assert not caplog.text
    assert load(text.encode("cp1252"), name) == expected
    assert "read as Windows-1252: Zoë, José Müller." in caplog.text


@pytest.mark.parametrize(
    ("name", "page"),
    [("Иван", "cp1251"), ("Νίκος", "cp1253"), ("Łukasz", "cp1250"), ("受信機", "cp932")],
)
def test_a_name_in_another_code_page_is_refused_but_a_title_is_not(load, name, page):
    with pytest.raises(ic.InputError, match=r"line 3: .*save it as UTF-8"):
        load(TABLE.replace("R2", name).encode(page))
    assert load(f"{name}\n{TABLE}".encode(page)).receivers == receivers()


def alias_bomb():
    lines = [f"- &n{i + 1} [{', '.join([f'*n{i}'] * 9)}]" for i in range(12)]
    return "\n".join(["- &n0 [1]", *lines])


REFUSED = [
    (YAML.replace("[1]", "[0]"), "line 3: .*message 0; counting starts at 1"),
    (TABLE.replace("R2,2", "R2,x0"), "line 3: .*counting starts at 1"),
    ("{[1,2],[0],[]}", "line 1: item 2: .*counting starts at 1"),
    (YAML.replace("knows: [1]", "knwos: [1]"), "line 3: unknown key 'knwos': did you mean knows"),
    (YAML.replace("receivers", "recievers"), "line 1: .*did you mean receivers"),
    (TABLE.replace("wants", "wnats"), "line 1: unknown column 'wnats': did you mean wants"),
    (YAML.replace("wants: 2", "wants: 2, Wants: 3"), "line 3: the key wants is repeated"),
    (YAML + YAML, "line 5: the key receivers is repeated"),
    (JSON.replace('"name": "R1"', '"name": "R1", "name": "A"'), "line 4: .*name is repeated"),
    (TABLE.replace("knows", "knows,Knows"), "line 1: the column Knows is repeated"),
    ("receiver,wants\nR1,1", "line 1: the column knows is missing"),
    (YAML.replace("wants: 2, ", ""), "line 3: .*wants is missing"),
    (TABLE.replace("R2,2", "R2,"), "line 3: receiver R2 wants nothing"),
    (TABLE.replace("R2,2,1", "R2,2,2"), "line 3: receiver R2 both wants and knows message 2"),
    (YAML.replace("R3", "R1"), "line 4: duplicate name: .*line 2 .*R1"),
    (TABLE.replace("2,3", "2,2"), "line 2: .*listed twice"),
    ("", "empty"),
    ("\ufeff \r\n", "empty"),
    ("# nothing yet\n", "empty"),
    ("receivers: []", "line 1: .*no receivers"),
    ("receiver,wants,knows\n", "line 1: .*no receivers"),
    (YAML + "code: [x1+x2+x3]", "line 5: receiver R2 cannot decode x2"),
    (YAML + "code: [x1+x2, x3, x1+x2+x3]", "line 5: code column 3 .*dependent"),
    (YAML + "code: [x1 x2, x3]", "line 5: code: 'x1 x2' is not a message"),
    (YAML + "messages: 2", "line 5: .*uses message 3, but messages is 2"),
    (YAML + "messages: three", "line 5: messages must be one whole number"),
    (TABLE.replace('"2,3"', "2,3"), "line 2: '3' is under no column"),
    ("wants,knows,notes\n1,2,3", "line 2: '3' may be a note or part of a list"),
    (TABLE + "Total,6,\n", "line 5: .*row of totals"),
    (TABLE.replace("R2", ""), "line 3: the name is blank"),
    (TABLE.replace("R2", "Jesús").encode() + b"#\xff", "line 3: .*save it as UTF-8"),
    (TABLE.replace('"2,3"', "{2,3"), "line 2: .*never closed"),
    (TABLE.replace('"2,3"', '"2,3'), "line 2: .*badly quoted"),
    (TABLE.replace("2,3", "2.3"), "line 2: knows: '2.3' .*spreadsheet"),
    (TABLE.replace("2,3", "02-Mar"), "line 2: knows: .*spreadsheet"),
    (TABLE.replace("2,3", "3-2"), "line 2: knows: .*range"),
    (TABLE.replace("2,3", "2³"), "line 2: knows: .*not a message"),
    (TABLE.replace("2,3", "1,002"), "line 2: knows: 1,002 is ambiguous"),
    (YAML.replace("[2, 3]", "x2+x3"), "line 2: knows: .*not sums"),
    (YAML.replace("wants: 1", "wants: true"), "line 2: wants: 'true' is not a message"),
    (YAML.replace("[2, 3]", "[[2, 3]]"), "line 2: .*not a list"),
    (YAML.replace("  - {name: R2", "\t- {name: R2"), "line 3.*spaces, not tabs"),
    (JSON[:-30], r"line \d+, column \d+: not valid YAML or JSON"),
    (f"{YAML}---\n{YAML}", "line 6: a second document"),
    ("receivers: !!python/object/apply:os.getcwd []", "no receivers"),
    (LINE + LINE, "line 2: .*keep one to a file"),
    ("{[2,3],[1]}", "line 1: .*message 3, but a list of 2 receivers"),
    ("{[2,3],,[]}", "line 1: item 2: expected a list"),
    ("{[2,3],[1],[]", "item 4: .*the end"),
    ("hello", "line 1: 'hello' is not a problem"),
    ('{"format": "gr-indexcoding-design"}', "a design file, not a problem"),
    (b"PK\x03\x04", "save the table as CSV"),
    (bytes(range(256)), "not text"),
    (YAML.encode("utf-16")[:-1], "line 4: damaged"),
    (YAML.replace("[1]", "[1025]"), "line 3: .*limit of 1024"),
    ("wants,knows\n" + "1,2\n" * 4097, "line 4098: past the limit of 4096 receivers"),
    ("receivers: " + "[" * 100_000, "line 1: nested deeper than the limit of 16"),
    ("- " * 100_000, "line 1: nested deeper"),
    (alias_bomb(), r"line \d+: past the limit of 2,000,000 values"),
    ("receivers: &loop [*loop]", r"line 1: \*loop refers to nothing"),
    (YAML + "#" * (8 << 20), "limit of 8 MiB"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_file_the_place_and_the_cause(load, content, cause):
    with pytest.raises(ic.InputError, match=rf"problem\.txt: .*{cause}"):
        load(content)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent.yaml", "No such file"), (".", "directory"), ("/dev/zero", "limit")]
)
def test_what_is_not_a_file(tmp_path, name, cause):
    with pytest.raises(ic.InputError, match=cause):
        ic.load_problem(tmp_path / name)


def test_the_command_exits_2_and_leaves_its_output_alone(tmp_path):
    (tmp_path / "p.csv").write_text(TABLE.replace("R2,2", "R2,0"))
    (tmp_path / "d.json").write_text("earlier")
    result = call_command("design", tmp_path / "p.csv", "-o", tmp_path / "d.json")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(f"gr_indexcoding: {tmp_path}/p.csv: line 3: ")
    assert result.stderr.count("\n") == 1
    assert (tmp_path / "d.json").read_text() == "earlier"
