"""Random lines, dressed in random habits, give the same line or a question, never another line."""

import random

import pytest

from tests.instances.tables.outcomes import as_csv, as_workbook, outcomes, shape

VERBS = ["Fit", "Clip", "Weld", "Seal", "Prüfe", "Monte", "Wkręć", "Solder"]
PARTS = ["cover", "pump", "hose", "frame", "Deckel", "tapa", "śrubę", "board"]
HEADINGS = {
    "id": ["Task", "ID", "Op No.", "TASKID", "Tarea", "Work element"],
    "name": ["Description", "Task name", "Bezeichnung"],
    "time": ["Time (s)", "Duration", "SMV", "TASKTIME", "Zeit [s]", "Kesto"],
    "after": ["Predecessors", "Predecessor IDs", "Must follow", "Vorgänger"],
    "successors": ["Successors", "Next task"],
}


def random_line(rng):
    """Times and predecessors. The first and last operations always have a relation."""
    count = rng.randint(4, 9)
    times = [rng.randint(2, 30) for _ in range(count)]
    before = [
        sorted(rng.sample(range(i), min(i, rng.choice([1, 1, 1, 2, 2, 0])))) for i in range(count)
    ]
    before[1], before[-1] = [0], before[-1] or [count - 2]
    if rng.random() < 0.3:
        times[-1] = sum(times[rng.choice([0, -3]) : -1])  # a real operation that looks like a total
    return times, before


def dressed(rng, times, before):
    """The line as a file, in a random mix of the habits that people have."""

    def habit(chance=0.25):
        return rng.random() < chance

    count, in_workbook = len(times), habit(0.2)
    names = rng.sample([f"{verb} {part}" for verb in VERBS for part in PARTS], count)
    schemes = [str(i + 1) for i in range(count)], "ABCDEFGHI", [f"OP{i + 1}0" for i in range(count)]
    ids = rng.choice([*schemes, names])
    role = "successors" if habit(0.15) else "after"
    later = [[j for j in range(count) if i in before[j]] for i in range(count)]
    joint = rng.choice([", ", ",", "; ", "|", " & ", "\n"])
    none = rng.choice(["", "", "-", "none", "Start" if role == "after" else "End"])
    form = (
        rng.choice(["{0}"] * 3 + ["{0}FS", "({0},{1})", "{0}->{1}"]) if ids is schemes[0] else "{0}"
    )
    form = form if role == "after" else "{0}"

    def related(i):
        others = (before if role == "after" else later)[i]
        return joint.join(form.format(ids[j], ids[i]) for j in others) or none

    columns = {"id": ids, "time": list(map(str, times)), role: list(map(related, range(count)))}
    order = ["id", *rng.sample(["time", role], 2)]
    if ids is not names and habit(0.5):
        columns["name"] = names
        order.insert(habit(0.8), "name")
    for heading, values in (
        ("Machine", [rng.choice(["press", "bench"]) for _ in times]),
        ("Workers", [rng.choice("112") for _ in times]),
        ("Std dev", [str(rng.randint(1, 3)) for _ in times]),
    ):
        if habit(0.15):
            columns[heading] = values
            order.insert(rng.randint(2, len(order)), heading)
    header = [rng.choice(HEADINGS.get(column, [column])) for column in order]
    label = "name" if "name" in order and habit(0.6) else "id"

    def extra(text, time=""):
        return [{label: text, "time": str(time)}.get(column, "") for column in order]

    rows = [[columns[column][i] for column in order] for i in range(count)]
    cut = rng.randint(2, count - 2)
    first, second = rows[:cut], rows[cut:]
    if habit():
        word = rng.choice(["Subtotal", "Zwischensumme", "Välisumma", ""])
        first, second = (
            [*first, extra(word, sum(times[:cut]))],
            [*second, extra(word, sum(times[cut:]))],
        )
    if habit():
        first, second = [extra("BODY"), *first], [extra("TRIM"), *second]
    if in_workbook and habit():
        second = [[rng.choice("!~") + row[0], *row[1:]] for row in [extra("Old step", 7)]] + second
    rows = first + [[]] * habit(0.1) + second
    if habit(0.4):
        rows.append(extra(rng.choice(["Total", "Gesamt", "Yhteensä", "合計", ""]), sum(times)))
    if habit():
        rows += [[]] * habit(0.5) + [extra("Bottleneck", max(times)), extra("Efficiency", "0.81")]
    if habit(0.15):
        rows += [[], extra("Page", 1)]
    units = [[("(s)" if column == "time" else "") for column in order]] * habit(0.1)
    rows = [header, *units, *rows]
    if habit(0.1) and not in_workbook and "\n" not in joint:
        rows = [list(column) for column in zip(*filter(None, rows), strict=True)]
    rows = [["Line 2, gearbox"], []] * habit() + rows
    return as_workbook({"Line": rows}) if in_workbook else as_csv(rows, rng.choice(",;\t"))


def asked(seeds):
    """How many tables draw a question. Each must give its line, under some answer if it asks."""
    count = 0
    for seed in seeds:
        rng = random.Random(seed)
        times, before = random_line(rng)
        arcs = sorted((p + 1, i + 1) for i, earlier in enumerate(before) for p in earlier)
        line = f"{' '.join(map(str, times))} | {' '.join(f'{a}<{b}' for a, b in arcs)}"
        source = dressed(rng, times, before)
        asks, found = outcomes(source)
        assert line in map(shape, found), (seed, source.data)
        count += asks
    return count


def test_a_dressed_line_is_the_same_line_or_a_question():
    assert asked(range(50)) < 20


@pytest.mark.soak
def test_many_dressed_lines():
    assert asked(range(50, 700)) < 250
