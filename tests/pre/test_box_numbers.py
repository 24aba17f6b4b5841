"""Numbers in a genbox file, as people type them."""
import pytest


def write_box(folder, counts, x):
    (folder / "m.box").write_text(f"base.rea\n2\n1\nBox\n{counts}\n{x}\n0 1 1\nW  ,W  ,W  ,W  \n")


@pytest.mark.parametrize("counts, x, line, part", [
    ("-2 -2", "0 1,5", 6, "comma"),
    ("-2 -2", "0 1,5 1   x0,x1,ratio", 6, "comma"),
    ("-2 -2", "0 3 1,2", 6, "comma"),
    ("2 -2", "0 0,5 1", 6, "comma"),
    ("-2 -2", "0 10 000 1", 6, "blank"),
    ("-2 -2", "0   1 500   1", 6, "blank"),
    ("-2 -2", "0 2.5 E-2 1", 6, "blank"),
    ("-2 -2", "0 4.2 x 10^6 1", 6, "calculation"),
    ("-2 -2", "0 40 mm 1", 6, "unit"),
    ("2 -2", "0 1 2.5 E1", 6, "blank"),
    ("-2 -1 200", "0 1 1", 5, "blank"),
])
def test_a_number_in_pieces_is_refused(command, tmp_path, counts, x, line, part):
    write_box(tmp_path, counts, x)
    message = command("pre", "s", "--import", "m.box", status=2).stderr
    assert f"m.box:{line}: " in message and part in message


@pytest.mark.parametrize("counts, x, elements, length", [
    ("-2 -2 -1  nelx,nely,nelz", "0 100  1.1 x0,x1,ratio", 4, 100),
    ("-2,-2", "0,3,1", 4, 3),
    ("-2, -2", "0, 3, 2   x0 x1", 4, 3),
    ("3 -2", "0  50 100 150", 6, 150),
    ("3 -2", "0,1\n2,5", 6, 5),
])
def test_lists_that_look_alike_are_read(command, tmp_path, counts, x, elements, length):
    write_box(tmp_path, counts, x)
    said = command("pre", "s", "--import", "m.box").stdout
    assert f"Read {elements} elements" in said and f"{length} by 1," in said
