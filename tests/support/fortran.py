"""Writes user routines in Fortran, and reads what they print."""
import re


def routine(heading, body):
    includes = ["SIZE", "TOTAL", *["NEKUSE"] * ("(" in heading)]
    lines = [f"subroutine {heading}", *(f"include '{name}'" for name in includes),
             *body.strip().splitlines(), "end"]
    return "".join(f"      {line.strip()}\n" for line in lines)


def printed(log, label):
    """The numbers on the last line that ends in the label."""
    return [float(word) for word in re.findall(rf"^(.*){label}$", log, re.M)[-1].split()]
