"""A figure of two panels with measurements, made with the mouse alone."""
import numpy as np
from PIL import Image

from conftest import BIN
from fields import nodes, write_dump
from window import Window


def test_a_figure_by_mouse(tmp_path):
    write_dump(tmp_path / "a.fld", nodes(lambda a, b: (a, b), (2, 1), 4), T=lambda x, y: x + y)
    (tmp_path / "m.csv").write_text("x;T (K);dT\n0,2;0,7;0,1\n0,8;1,2;0,1\n")
    with Window([BIN / "post", "a"], tmp_path) as window:
        picture = window.find("picture")
        window.menu("Figure", "Panels", "Divide into Panels...")
        window.fill()
        window.menu("Figure", "Panels", "Next Panel")
        window.command("format profile")
        window.menu("Figure", "Add Measurements...")
        window.fill(tmp_path / "m.csv", closes=False)
        window.wait(lambda: len(window.inputs()) == 5, "the form of columns")
        window.fill(None, None, "dT", None, "Smith, 1999")
        window.menu("Figure", "Curve Style...")
        window.fill("$T_{mid}$ here", "red")
        window.menu("Figure", "Axis Labels and Ranges...")
        window.fill("$x/D$", None, None, None, 0, None)
        window.menu("Figure", "Add Formula...")
        window.fill("x**2")
        window.menu("Figure", "Size on Paper...")
        window.fill("16cm", None, 254)
        picture = window.find("picture")
        window.click(picture.width / 4, picture.height / 2)
        window.wait_for_message("> panel 1")
        window.command("save mouse.png; undo; save undone.png")
        window.command(
            "panels off; open a; clear; open a; panels 1 2; panel 2; format profile;"
            "curve read m.csv error=3 'label=Smith, 1999'; curve label='$T_{mid}$ here' color=red;"
            "xlabel $x/D$; yrange 0 auto; curve formula x**2; save typed.png")
    mouse, undone, typed = (np.array(Image.open(tmp_path / f"{name}.png"))
                            for name in ("mouse", "undone", "typed"))
    assert mouse.shape[1] == 1600 and np.array_equal(mouse, typed) and np.array_equal(mouse, undone)
