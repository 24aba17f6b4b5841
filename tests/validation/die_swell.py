"""Die swell.

A creeping Newtonian jet without surface tension is advanced in time until its shape is steady.
The reference swell ratio of the planar jet is Tanner's (Engineering Rheology; 1.190 ± 0.002).
That of the round jet is from Mitsoulis, Georgiou and Kountouriotis, Comput. Fluids 57 (2012)
195.
"""
from lobatto.moving import die_swell
from lobatto.validation import published


def check(run):
    for name, ratio in [("planar", "1.190"), ("round", "1.127")][:1 if run.quick else 2]:
        session = die_swell(name == "round", *((5, 1, 16) if run.quick else (7, 2, 18)), 0.02)
        yield published(f"Jet over die, {name}", ratio, run(session)["point1.y"], 5e-3)
