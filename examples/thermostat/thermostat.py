"""A thermostat switches the heater under an aluminium plate on and off, between time steps."""
import matplotlib.pyplot as plt
import numpy as np

import lobatto

WIDTH, THICKNESS = 0.04, 0.005  # m
CONDUCTIVITY, CAPACITY = 237.0, 2.43e6  # W/(m K), J/(m^3 K)
AIR, FILM = 293.15, 100.0  # K, and W/(m^2 K) on the upper face
HEATER = 8000.0  # W/m^2 on the lower face, while it is on
LOW, HIGH = 328.15, 338.15  # K, at which it is switched on and off

case = lobatto.Builder()
case.equation(flow=False, heat=True)
case.set(CONDUCT=CONDUCTIVITY, RHOCP=CAPACITY, NORDER=6, DT=-0.1, FINTIME=400)
case.box([0, (WIDTH, 2)], [0, THICKNESS])
case.bc("bottom", "FLUX", HEATER)
case.bc("top", "CONVECTION", TINF=AIR, HC=FILM)
case.bc("left,right", "INSULATED")
case.initial(TEMP=AIR)
case.probe("sensor", (WIDTH / 2, THICKNESS / 2))

heating = True
switches = [0.0]  # the times: on, off, on...

with lobatto.Simulation(case) as run:
    run.on_boundary("bottom", "temperature", lambda: HEATER if heating else 0.0)
    for time in run.steps():
        sensor = run.measure("sensor.temp")
        if sensor > HIGH if heating else sensor < LOW:
            heating = not heating
            switches.append(time)
    result = run.solve()

spans = np.diff(switches)
print(f"first warming: {spans[0]:.1f} s")
print(f"off for: {spans[1::2].mean():.1f} s")
print(f"on for: {spans[2::2].mean():.1f} s")

figure, ax = plt.subplots(figsize=(7, 4), constrained_layout=True)
result.plot_history("sensor.temp", ax=ax, label="sensor")
for k, (on, off) in enumerate(zip(switches[::2], [*switches[1::2], result.time])):
    ax.axvspan(on, off, color="C1", alpha=0.15, linewidth=0, label=None if k else "heater on")
ax.hlines([LOW, HIGH], 0, result.time, "0.4", ":", label="set points")
ax.set(xlabel="time (s)", ylabel="temperature (K)", xlim=(0, result.time))
ax.legend(loc="lower right")
figure.savefig("thermostat.png", dpi=110)
