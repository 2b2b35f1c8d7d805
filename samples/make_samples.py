"""Writes the synthetic samples beside this file. It needs only the standard library, and gives the same bytes each time."""

import cmath
import datetime
import json
import math
import random
import struct
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

HERE = Path(__file__).parent
Row = Sequence[object]


def write_table(name: str, rows: Iterable[Row]) -> None:
    (HERE / name).write_bytes("".join(",".join(map(str, row)) + "\n" for row in rows).encode())


def write_problem(name: str, problem: dict[str, object]) -> None:
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in problem.items())
    (HERE / name).write_bytes(f"{{\n{lines}\n}}\n".encode())


def write_png(name: str, rows: Iterable[Sequence[int]]) -> None:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    lines = [bytes([0, *row]) for row in rows]
    head = struct.pack(">IIBBBBB", len(lines[0]) - 1, len(lines), 8, 0, 0, 0, 0)
    (HERE / name).parent.mkdir(exist_ok=True)
    chunks = chunk(b"IHDR", head) + chunk(b"IDAT", zlib.compress(b"".join(lines), 9)) + chunk(b"IEND", b"")
    (HERE / name).write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


def rooms(rng: random.Random) -> None:
    """Room temperature = set point + exposure × weather + load × occupancy, which has rank 3 exactly at two decimals."""
    names = [f"{wing}-{floor}{door:02}" for wing in ("north", "south") for floor in (1, 2, 3) for door in range(1, 9)]
    traits = [(rng.randint(190, 225) / 10, rng.randint(0, 3) / 10, rng.randint(0, 20) / 10) for _ in names]
    days = [datetime.date(2025, 3, 1) + datetime.timedelta(day) for day in range(127)]
    table: list[list[float | None]] = []
    spell = 0.0
    for index, day in enumerate(days):
        spell = 0.7 * spell + rng.gauss(0, 2)
        weather = round(0.12 * (index - 60) + spell, 1)
        occupancy = rng.randint(7, 10) / 10 if day.weekday() < 5 else 0
        table.append([point + exposure * weather + load * occupancy for point, exposure, load in traits])

    # First day, number of days, room and error: a stuck heater, an open window, a loose probe and single glitches.
    faults = [(22, 6, 9, 4.5), (58, 4, 30, -5.2), (92, 7, 41, 3.1), (8, 1, 35, 7.4), (41, 1, 3, -6.3), (47, 1, 22, 8.6)]
    faults += [(73, 1, 15, 5.8), (84, 1, 26, -4.4), (109, 1, 6, -7.1), (123, 1, 19, 6.5)]
    for first, count, room, error in faults:
        for row in table[first : first + count]:
            row[room] = (row[room] or 0) + error
    for first, count, room in [(30, 5, 44), (66, 3, 12), (101, 4, 20), (14, 1, 27), (52, 1, 38), (125, 1, 2)]:
        for row in table[first : first + count]:
            row[room] = None
    lines = [[day, *("" if cell is None else f"{cell:.2f}" for cell in row)] for day, row in zip(days, table)]
    write_table("exact/rooms.csv", [["date", *names], *lines[:120]])
    write_table("exact/rooms-next-week.csv", [["date", *names], *lines[120:]])


def sensors(rng: random.Random) -> None:
    """Six weeks of an office's hourly readings in six units. They follow the weather, the people and the sun, with noise."""
    # Name, decimals, level, the weights on weather, people and sun, and the noise.
    channels = [
        ("outside_C", 1, 9, 1, 0, 3, 0.3), ("roof_C", 1, 11, 1, 0, 9, 0.5),
        ("north_C", 1, 20, 0.15, 1.5, 0.2, 0.12), ("south_C", 1, 20.5, 0.15, 1.2, 2.5, 0.12),
        ("humidity_pct", 0, 45, -1.2, 8, -4, 1), ("co2_north_ppm", 0, 430, 0, 600, 0, 18), ("co2_south_ppm", 0, 440, 0, 480, 0, 18),
        ("heating_kW", 1, 42, -2.2, -5, -7, 0.9), ("lighting_W", 0, 2400, 0, 9000, -1500, 160), ("water_m3", 3, 0.05, 0, 0.4, 0, 0.01),
    ]
    times = [datetime.datetime(2025, 3, 3) + datetime.timedelta(hours=hour) for hour in range(42 * 24)]
    table: list[list[float | None]] = []
    weather, clear, busy = 0.0, 1.0, 1.0
    for time in times:
        weather = 0.985 * weather + rng.gauss(0, 0.5)
        if time.hour == 0:
            clear, busy = rng.uniform(0.2, 1), rng.uniform(0.7, 1) if time.weekday() < 5 else 0.05
        people = busy * math.exp(-(((time.hour - 13) / 4.2) ** 4))
        sun = clear * max(0.0, math.sin(math.pi * (time.hour - 6) / 12))
        table.append([level + a * weather + b * people + c * sun + rng.gauss(0, noise) for _, _, level, a, b, c, noise in channels])

    # First hour, number of hours, channel and error: an open window, a running tap, lights left on, and single glitches.
    faults = [(226, 4, 2, -2.2), (482, 5, 9, 0.12), (790, 3, 8, 3000), (110, 1, 5, 260), (371, 1, 4, -12), (920, 1, 7, 11)]
    for first, count, channel, error in faults:
        for row in table[first : first + count]:
            row[channel] = (row[channel] or 0) + error
    outages = [(rng.randrange(len(times)), rng.choice((1, 1, 1, 2, 6, 20)), rng.randrange(len(channels))) for _ in range(90)]
    for first, count, channel in outages + [(610, 3, channel) for channel in range(len(channels))]:
        for hour in range(first, min(first + count, len(times))):
            if not any(start <= hour < start + length and channel == faulty for start, length, faulty, _ in faults):
                table[hour][channel] = None
    lines = [
        [f"{time:%Y-%m-%d %H:%M}", *("" if cell is None else f"{cell:.{channel[1]}f}" for cell, channel in zip(row, channels))]
        for time, row in zip(times, table)
    ]
    write_table("sensors.csv", [["time", *(channel[0] for channel in channels)], *lines])


def visits(rng: random.Random) -> None:
    """Two years of daily visits with a weekly rhythm and slow growth, one outage and one rush."""
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(day) for day in range(728)]
    week = (1, 1.05, 1.05, 1, 0.9, 0.5, 0.55)
    counts = [round((900 + 0.6 * k) * week[day.weekday()] * (1 + rng.gauss(0, 0.03))) for k, day in enumerate(days)]
    counts[200], counts[523] = 540, 1080
    write_table("visits.csv", [["date", "visits"], *zip(days, counts)])


def purchases(rng: random.Random) -> None:
    """Each customer buys mostly from one of six shelves of twenty products."""
    lines: list[Row] = []
    for customer in range(1, 301):
        shelf = rng.randrange(6)
        lines += [[f"c{customer:03}", f"product-{k:03}"] for k in range(120) if rng.random() < (0.45 if k // 20 == shelf else 0.02)]
    write_table("purchases.csv", [["customer", "product"], *lines])


def ratings(rng: random.Random) -> None:
    """Whole stars from a mean, an effect for each user and film, two tastes and noise."""
    users, films = ([(rng.gauss(0, 0.4), rng.gauss(0, 0.8), rng.gauss(0, 0.8)) for _ in range(count)] for count in (120, 60))
    rated: list[Row] = []
    unrated: list[Row] = []
    for i, user in enumerate(users, 1):
        for j, film in enumerate(films, 1):
            stars = 3.2 + user[0] + film[0] + user[1] * film[1] + user[2] * film[2] + rng.gauss(0, 0.3)
            (rated if rng.random() < 0.35 else unrated).append([f"u{i:03}", f"film-{j:02}", min(5, max(1, round(stars)))])
    write_table("ratings.csv", [["user", "item", "rating"], *rated])
    write_table("wanted.csv", [["user", "item"], *(row[:2] for row in rng.sample(unrated, 10))])


def gaps(rng: random.Random) -> None:
    """Whole numbers of rank 2, of which about a third are missing."""
    left, right = ([(rng.randint(1, 6), rng.randint(-4, 4)) for _ in range(count)] for count in (40, 30))
    write_table("gaps.csv", [["NA" if rng.random() < 0.35 else a * c + b * d for c, d in right] for a, b in left])


def sparse_signals(rng: random.Random) -> None:
    signal = {7: 3.0, 30: -2.0, 58: 1.5, 91: 4.0}
    matrix = [[rng.choice((-1, 1)) for _ in range(100)] for _ in range(36)]
    write_table("bp-a.csv", matrix)
    write_table("bp-b.csv", [[sum(row[k] * value for k, value in signal.items())] for row in matrix])

    size = 256
    kept = sorted(rng.sample(range(1, size), 48))
    cosines = [sum(value * math.cos(math.pi * row * (k + 0.5) / size) for k, value in signal.items()) for row in kept]
    write_table("dct-rows.csv", [[row] for row in kept])
    write_table("dct-values.csv", [[f"{math.sqrt(2 / size) * value:.12f}"] for value in cosines])
    write_problem("dct.json", {
        "description": "Basis pursuit from 48 of a signal's 256 DCT coefficients.",
        "shape": [size, 1],
        "terms": [{"norm": "l1"}],
        "constraints": [{"set": "zero", "operator": {"type": "dct", "indices": "dct-rows.csv"}, "offset": "dct-values.csv"}],
    })


def impulse(rng: random.Random) -> None:
    """A damped oscillation and a decay, so order 3, with errors below 0.01."""
    samples = [0.9**k * math.cos(0.6 * k) + 0.5 * 0.7**k + rng.uniform(-0.008, 0.008) for k in range(40)]
    write_table("impulse.csv", [["response"], *([f"{sample:.4f}"] for sample in samples)])


def plant(rng: random.Random) -> None:
    """Two inputs and two outputs in their own units. The poles are 0.95 exp(±0.3i) and 0.8, and the record does not start at rest."""
    swing, lag, heater, valve = 2 + 1j, -1.0, 1, 1
    inputs, outputs = [["heater", "valve"]], [["temperature", "pressure"]]
    for _ in range(600):
        heater, valve = (-level if rng.random() < 0.2 else level for level in (heater, valve))
        inputs.append([f"{1500 + 500 * heater}", f"{0.5 + 0.1 * valve:.1f}"])
        temperature, pressure = swing.real + 2 * lag + rng.gauss(0, 0.1), swing.imag - lag + 0.5 * valve + rng.gauss(0, 0.1)
        outputs.append([f"{60 + temperature:.2f}", f"{200000 + 3000 * pressure:.0f}"])
        swing, lag = cmath.rect(0.95, 0.3) * swing + 0.1 * heater + 0.3j * valve, 0.8 * lag + 0.4 * heater - 0.1 * valve
    write_table("plant-inputs.csv", inputs)
    write_table("plant-outputs.csv", outputs)


def survey(rng: random.Random) -> None:
    """Two hidden factors, each behind three questions, and four questions of noise alone."""
    questions = ["price", "value", "fees", "speed", "uptime", "latency", "logo", "font", "colour", "name"]
    answers = []
    for _ in range(200):
        cost, quality = rng.gauss(0, 2), rng.gauss(0, 1.5)
        answers.append([f"{5 + factor + rng.gauss(0, 0.5):.1f}" for factor in [cost] * 3 + [quality] * 3 + [0] * 4])
    write_table("survey.csv", [questions, *answers])


def problems() -> None:
    write_problem("conic.json", {
        "description": "Minimize <R, X> + 0.5 |X|^2 with X - B positive semidefinite.",
        "shape": [3, 3],
        "linear": [[1, -2, 0], [-2, 1, 0], [0, 0, 3]],
        "quadratic": {"weight": 1},
        "constraints": [{"set": "psd", "offset": [[0, 0, 0], [0, 0, 0], [0, 0, 1]]}],
    })
    write_problem("problem.json", {
        "description": "The point of the probability simplex that is nearest to the centre.",
        "shape": [4, 1],
        "quadratic": {"weight": 1, "center": [0.9, 0.5, -0.3, 0.1]},
        "constraints": [{"set": "nonnegative"}, {"set": "zero", "operator": {"type": "dense", "matrix": [[1, 1, 1, 1]]}, "offset": [1]}],
    })


def pictures() -> None:
    """A wall with windows, a dark ball that bounces past it, and a scratched picture of the wall."""
    def wall(x: int, y: int) -> int:
        return 110 + y + (70 if 4 <= x % 16 < 12 and 4 <= y % 16 < 11 else 0)

    def is_scratched(x: int, y: int) -> bool:
        return abs(y - 0.6 * x - 4) < 1 or abs(y + 0.8 * x - 50) < 1

    xs, ys = range(64), range(48)
    for frame in range(30):
        ball = (3 + 2 * frame, 42 - 34 * abs(math.sin(0.3 * frame)))
        write_png(f"clip/frame-{frame:02}.png", [[20 if math.dist((x, y), ball) < 4 else wall(x, y) for x in xs] for y in ys])
    write_png("scratched.png", [[255 if is_scratched(x, y) else wall(x, y) for x in xs] for y in ys])
    write_png("scratches.png", [[255 * is_scratched(x, y) for x in xs] for y in ys])


if __name__ == "__main__":
    for seed, make in enumerate((rooms, ratings, gaps, sparse_signals, impulse, survey, sensors, visits, purchases, plant), 1):
        make(random.Random(seed))
    problems()
    pictures()
