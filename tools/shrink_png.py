"""Copies a picture for the manual. A palette of 256 colours makes it a third of the size."""
import argparse

from PIL import Image, ImageOps  # type: ignore

THUMBNAIL = (320, 160)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thumbnail", action="store_true", help="also scale it for the gallery")
    parser.add_argument("source")
    parser.add_argument("target")
    options = parser.parse_args()
    picture = Image.open(options.source).convert("RGB")
    if options.thumbnail:
        picture = ImageOps.pad(picture, THUMBNAIL, Image.Resampling.LANCZOS, color="white")
    palette = picture.quantize(64 if options.thumbnail else 256, Image.Quantize.MAXCOVERAGE,
                               kmeans=3)
    palette.save(options.target, optimize=True)
