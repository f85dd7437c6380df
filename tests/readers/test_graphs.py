"""Side-information graphs, as NetworkX, NumPy, SciPy and nauty write them."""

import re
import struct

import networkx as nx
import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy import io, sparse

from support.command import call_command

ARROWS = nx.gnp_random_graph(12, 0.3, seed=1, directed=True)
LINES = nx.gnp_random_graph(70, 0.2, seed=2)
MATRIX = nx.to_numpy_array(ARROWS)


def expected(graph):
    return ic.Problem(
        ic.Receiver(f"R{v + 1}", v + 1, [w + 1 for w in graph[v]]) for v in range(len(graph))
    )


def titled(path, delimiter):
    rows = [["", *range(12)], *([i, *row] for i, row in enumerate(MATRIX.astype(int)))]
    path.write_text("\n".join(delimiter.join(map(str, row)) for row in rows))


def dimacs(path, graph, kind):
    edges = "".join(f"{kind} {a + 1} {b + 1}\n" for a, b in graph.edges)
    path.write_text(f"c made here\np edge {len(graph)} {len(graph.edges)}\n{edges}")


def gephi(path, graph, usual, kind=""):
    nodes = "".join(f'<node id="{v}" label=""><viz:size value="9"/></node>' for v in graph)
    edges = "".join(f'<edge source="{a}" target="{b}" {kind}/>' for a, b in graph.edges)
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n<gexf xmlns="http://gexf.net/1.3" version="1.3" '
        f'xmlns:viz="http://gexf.net/1.3/viz"><graph defaultedgetype="{usual}" mode="static">'
        f"<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"
    )


def with_an_object(path):
    """As MATLAB saves a digraph: class 17, with three names and no shape, before the matrix."""

    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    io.savemat(path, {"A": MATRIX})
    saved = path.read_bytes()
    names = b"".join(element(1, name) for name in (b"G", b"MCOS", b"digraph"))
    opaque = element(14, element(6, struct.pack("<II", 17, 0)) + names + element(14, b""))
    path.write_bytes(saved[:128] + opaque + saved[128:])


def headed(path, heading):
    DIRECTED[path.name.removeprefix("headed_")](path)
    path.write_text(heading + path.read_text())


def weighted(graph):
    return type(graph)([(a, b, {"weight": 1.0, "colour": "#f00"}) for a, b in graph.edges])


DIRECTED = {
    "headed_plain.csv": lambda p: headed(p, "Who knows what,,,\n,,,\n"),
    "headed_titled.csv": lambda p: headed(p, "Table 3: side information\nMay 2024\n"),
    "dense.mtx": lambda p: io.mmwrite(p, MATRIX),
    "pattern.mtx": lambda p: io.mmwrite(p, sparse.coo_matrix(MATRIX), field="pattern"),
    "v4.mat": lambda p: io.savemat(p, {"n": 12, "A": MATRIX}, format="4"),
    "object.mat": with_an_object,
    "a.gexf": lambda p: nx.write_gexf(ARROWS, p),
    "gephi.gexf": lambda p: gephi(p, ARROWS, "directed"),
    "mixed.gexf": lambda p: gephi(p, ARROWS, "undirected", 'type="directed"'),
    "unlabelled.gml": lambda p: p.write_text(
        re.sub('".*"', '""', "\n".join(nx.generate_gml(ARROWS)))
    ),
    "plain.csv": lambda p: np.savetxt(p, MATRIX, "%d", ","),
    "floats.txt": lambda p: np.savetxt(p, MATRIX),
    "titled.csv": lambda p: titled(p, ","),
    "titled.tsv": lambda p: titled(p, "\t"),
    "lists.json": lambda p: p.write_text(str(MATRIX.astype(int).tolist())),
    "a.m": lambda p: p.write_text(f"A = [{'; '.join(str(r)[1:-1] for r in MATRIX.astype(int))}];"),
    "a.npy": lambda p: np.save(p, MATRIX > 0),
    "a.mat": lambda p: io.savemat(p, {"n": 12, "A": MATRIX}),
    "sparse.mat": lambda p: io.savemat(p, {"A": sparse.csc_matrix(MATRIX)}),
    "a.graphml": lambda p: nx.write_graphml(ARROWS, p),
    "a.gml": lambda p: nx.write_gml(ARROWS, p),
    "a.gr": lambda p: dimacs(p, ARROWS, "a"),
}
UNDIRECTED = {
    "symmetric.mtx": lambda p: io.mmwrite(
        p, sparse.coo_matrix(nx.to_numpy_array(LINES)), symmetry="symmetric"
    ),
    "gephi.gexf": lambda p: gephi(p, LINES, "undirected"),
    "weighted.txt": lambda p: nx.write_edgelist(weighted(LINES.to_directed()), p),
    "a.g6": lambda p: nx.write_graph6(LINES, str(p), header=False),
    "headed.txt": lambda p: nx.write_graph6(LINES, str(p)),
    "a.s6": lambda p: nx.write_sparse6(LINES, str(p)),
    "a.col": lambda p: dimacs(p, LINES, "e"),
    "a.graphml": lambda p: nx.write_graphml(LINES, p),
    "both_ways.txt": lambda p: nx.write_edgelist(LINES.to_directed(), p),
}


@pytest.mark.parametrize("name", DIRECTED)
def test_directed_files(tmp_path, name):
    DIRECTED[name](tmp_path / name)
    assert ic.load_problem(tmp_path / name) == expected(ARROWS)
    assert ic.load_problem(tmp_path / name, edges="known-by") == expected(ARROWS.reverse())


@pytest.mark.parametrize("name", UNDIRECTED)
def test_undirected_files(tmp_path, name):
    UNDIRECTED[name](tmp_path / name)
    assert ic.load_problem(tmp_path / name) == expected(LINES)


def test_digraph6():
    """The example in nauty's description of the format: 0->2, 0->4, 3->1 and 3->4."""
    knows = [r.knows for r in ic.parse_problem(">>digraph6<<&DI?AO?").receivers]
    assert knows == [(3, 5), (), (), (2, 5), ()]


def test_an_edge_lists_direction_is_asked_for(tmp_path):
    nx.write_edgelist(ARROWS, path := tmp_path / "edges.txt")
    result = call_command("minrank", path)
    assert result.returncode == 2
    assert "--edges knows" in result.stderr
    for edges, graph in (
        ("knows", ARROWS),
        ("known-by", ARROWS.reverse()),
        ("both", nx.Graph(ARROWS)),
    ):
        assert ic.load_problem(path, edges=edges) == expected(graph)


def test_named_vertices_keep_their_names():
    problem = ic.parse_problem("Source,Target\nAnn,Bo\nCy,Ann\nDi\n", edges="knows")
    assert [(r.name, r.knows) for r in problem.receivers] == [
        ("Ann", (2,)), ("Bo", ()), ("Cy", (1,)), ("Di", ())
    ]  # fmt: skip


def test_a_networkx_graph_is_a_problem():
    assert ic.problem_from_adjacency(ARROWS) == expected(ARROWS)
    assert ic.minrank(nx.petersen_graph()).upper == 5


def test_a_mat_file_of_several_matrices_is_asked_about(tmp_path):
    io.savemat(path := tmp_path / "a.mat", {"A": MATRIX, "B": MATRIX.T})
    with pytest.raises(ic.InputError, match=r"holds A, B: .*--variable"):
        ic.load_problem(path)
    assert ic.load_problem(path, variable="B") == expected(ARROWS.reverse())


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "0,1,0\n1,0,1\n", "square, not 2 by 3"),
        ("a.csv", ",A,B,C\nA,0,1\nB,0,1\nC,1,0", "square, not 3 by 2"),
        ("a.csv", "name,A,B,C\nA,0,1,0\nB,0,0,1", "square, not 2 by 3"),
        ("a.csv", "Side information\n,A,B\nA,0,1\nB,0,0\nC,1,0", "square, not 3 by 2"),
        ("a.csv", ",1,2,3,4\n1,0,1,0\n2,1,0,1\n3,0,1,0\n4,1,0,1", "square, not 4 by 3"),
        ("a.csv", "0,1,0\n1,0,2\n0,0,0", "zeros and ones"),
        ("a.csv", "0,x,1\n1,0,0\n0,1,0", "line 1: .* column 2 is 'x'"),
        ("a.csv", "0,1,1\n1,0,0.5\n0,1,0", "line 2: .* column 3 is '0.5'"),
        ("a.csv", "Title\n,a,b,c\na,0,1,1\nb,1,0,0\nc,O,1,0", "line 5: .* column 1 is 'O'"),
        ("a.csv", "0,1,1\n1,,0\n0,1,0", "line 2: the matrix has 3 rows, and this has 2 cells"),
        ("a.csv", ",a,b,c\na,0,1,1\nb,1,,0\nc,0,1,0", "line 3: .* this has 2 cells"),
        ("a.col", "p edge 20000000000 1\ne 1 2", "limit of 1024"),
        ("a.col", "p\tedge\t2000\t1\ne 1 2", "limit of 1024"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2000 2000 0", "limit of 1024"),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1",
            "not valid Matrix",
        ),
        ("a.gexf", "<gexf><graph><edges><edge/></edges></graph></gexf>", "not valid GEXF"),
        ("a.csv", ",a,b,c\nb,0,1,0\na,0,0,1\nc,1,0,0", "different orders"),
        ("a.edges", "1 2\n2 1\n4 1\n1 4", "vertex 3 is in no edge"),
        ("a.edges", "1 2\n2 1\n2 2", "loop"),
        ("a.edges", "1 2 0.5", "line 1: an edge is two vertices"),
        ("a.col", "p edge 3 3\ne 1 2\n", "announces 3 edges, but holds 1"),
        ("a.col", "p edge 3 1\ne 1 4\n", "line 2: the vertices are 1 to 3"),
        ("a.col", "p edge 99999999 0\n", "limit of 1024"),
        ("a.g6", "~~~~~~~~", "limit of 1024"),
        ("a.g6", "DQc\nDQc", "line 2: a second problem"),
        ("a.g6", "DQ", "line 1: not valid graph6"),
        ("a.graphml", "<graphml><graph", "not valid GraphML"),
        ("a.npy", b"\x93NUMPY\x01\x00", "no matrix can be read"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "-v7"),
    ],
)
def test_refusals(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(ic.InputError, match=f"{name}: .*{cause}"):
        ic.load_problem(tmp_path / name)


@pytest.mark.parametrize(
    "content",
    [
        "source,target\n1.0,2.0\n2.0,1.0\n1.0,3.0",
        "from;to\n1E+00;2E+00\n2E+00;1E+00\n1E+00;3E+00",
        "1.000000000000000000e+00 2.000000000000000000e+00\n2 1\n1 3",
        "Who knows what\n\nTarget,Source,Weight\n2,1,1\n1,2,1\n3,1,1",
        "sep=,\nsource,target\n1,2\n2,1\n1,3",
        "```csv\n0,1,1\n1,0,0\n0,0,0\n```",
    ],
)
def test_graphs_as_spreadsheets_and_numpy_save_them(content):
    assert ic.parse_problem(content, edges="knows") == ic.parse_problem("{[2,3],[1],[]}")


def test_an_edge_that_lacks_an_end_is_refused():
    with pytest.raises(ic.InputError, match="line 3: expected a value under each of 3 titles"):
        ic.parse_problem("source,target,weight\n1,2,1\n2,,1\n", edges="knows")


def test_an_snr_as_a_spreadsheet_writes_it():
    assert ic.parse_problem("wants,knows,snr\n1,,5E-01").snr_db == {"R1": 0.5}
