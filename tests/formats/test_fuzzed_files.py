"""Files of the kinds with which the fuzzer has crashed a reader, or made it warn."""

import numpy as np
import pytest
from files import drawn, read, saved
from scipy import sparse

import cwbb

pytestmark = pytest.mark.filterwarnings("error")


def npy(descr, shape, body):
    header = repr({"descr": descr, "fortran_order": False, "shape": shape}).encode()
    return b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header + body


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy("<i2", (True, 0), b""), "header of the array is damaged"),
        (npy("<i2", (1,) * 99, bytes(2)), "header of the array is damaged"),
        (npy("<i2", (0, *[10**9] * 3), b""), "header of the array is damaged"),
        (npy("(2,)<i2", (2, 2), bytes(16)), "header of the array is damaged"),
        (npy("<U1", (1, 2), b"a\0\0\0bbbb"), "text in the array is damaged"),
        (npy([("u", ">U1"), ("v", "<U1")], (1,), b"a\0\0\0" * 2), "text in the array is damaged"),
        (saved(np.save, np.array([[1, 2, np.inf], [2, 3, 1]])), "not a number"),
        (saved(sparse.save_npz, sparse.coo_array(([1e308] * 2, ([0, 0], [1, 1])), (2, 2))), "is infinite"),
        (npy([("u", "<0i4"), ("v", "|u1")], (2,), bytes(2)), "the field 'u' holds arrays"),
        (npy([("u", "|u1"), ("v", "|u1", (2,))], (2,), bytes(6)), "the field 'v' holds arrays"),
    ],
    ids=range(10),
)
def test_odd_array_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(cwbb.InputError, match=cause):
        read(tmp_path, content, weight="weight")


@pytest.mark.parametrize("descr", ["<U1", ">U1"])
def test_text_of_either_byte_order_is_read(tmp_path, descr):
    assert drawn(read(tmp_path, saved(np.save, np.array([["a", "\U0001f600"]], descr)))) == "a-\U0001f600"


@pytest.mark.parametrize("colon", [":", ": "])
def test_neighbours_with_spaces_need_no_space_after_the_colon(tmp_path, colon):
    assert drawn(read(tmp_path, f"A b: c\nc{colon}A b\n", format="adjlist")) == "A b-c"
    with pytest.raises(cwbb.InputError, match="put commas between the neighbours"):
        read(tmp_path, f"A b: c\nc{colon}d e\nd: c\ne: c\n", format="adjlist")


@pytest.mark.parametrize("root", ["gexf", "graphml"])
def test_long_name_of_an_element_is_cut_short(tmp_path, root):
    with pytest.raises(cwbb.InputError, match=f"cannot stand in (this )?<{'e' * 40}>"):
        read(tmp_path, f'<{root}><graph><{"e" * 5000}><edge source="1" target="2"/>')


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"qreg r[{'9' * 5000}];", "a number has thousands of digits"),
        ("OPENQASM 3; qubit[2] q;\ncx" + " q[" * 20_000 + "0], q[1];", "line 2: .* nested too deeply"),
    ],
    ids=["number", "brackets"],
)
def test_stretched_circuit_is_refused_with_its_cause(tmp_path, content, cause):
    pytest.importorskip("qiskit_qasm3_import")
    with pytest.raises(cwbb.InputError, match=cause):
        read(tmp_path, content)
