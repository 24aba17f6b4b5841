"""shrink_png.py IN OUT: copies a picture for the manual, with a palette of 256 colours."""
import sys

from PIL import Image  # type: ignore

if __name__ == "__main__":
    picture = Image.open(sys.argv[1]).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(sys.argv[2], optimize=True)
