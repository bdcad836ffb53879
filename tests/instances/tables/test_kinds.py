"""Tables as factories, textbooks and planning programs have them: each is read rightly, or asks.

The tables are invented, and their right readings are model-labelled.
"""

import re

import pytest

from ealb import InputError
from instances.drafts.reading import Reading
from instances.drafts.source import Source
from tests.instances.tables.outcomes import as_csv, as_workbook, cells, outcomes, shape

LINE = "14 22 9 18 11 | 1<2 1<3 2<4 3<4 4<5"
CHAIN = "14 22 9 18 11 | 1<2 2<3 3<4 4<5"
FREE = "14 22 9 18 11 |"
HEAD = "Task;Time (s);Predecessors"
LETTERS = "A;14 / B;22;A / C;9;A / D;18;B, C / E;11;D"
NUMBERS = "1;14 / 2;22;1 / 3;9;1 / 4;18;2, 3 / 5;11;4"
WORDS = "Place tub;14 / Fit drum;22;Place tub / Clip hose;9;Place tub"
WORDS += " / Wire motor;18;Fit drum, Clip hose / Close lid;11;Wire motor"
NAMED = "No.;Description;Time (s);Predecessors / 1;Place tub;14 / 2;Fit drum;22;1"
NAMED += " / 3;Clip hose;9;1 / 4;Wire motor;18;2, 3 / 5;Close lid;11;4"
PROJECT = "ID;Task Name;Duration;Predecessors"
TIMES = "Task;Time / 1;14 / 2;22 / 3;9 / 4;18 / 5;11"
UNORDERED = "Operation;Time / Place tub;14 / Fit drum;22 / Clip hose;9 / Wire motor;18 / Close;11"


def links(*texts, ids="12345", heading="Predecessors"):
    rows = zip(ids, (14, 22, 9, 18, 11), texts, strict=True)
    return f"Task;Time;{heading} / " + " / ".join(f"{id};{t};{text}" for id, t, text in rows)


def beside(headings, *rows):
    """The usual line with these columns between its ids and its predecessors."""
    parts = zip("ABCDE", rows, ("", "A", "A", "B, C", "D"), strict=True)
    return f"Task;{headings};Predecessors / " + " / ".join(map(";".join, parts))


# Each has one fair reading, which is LINE unless another follows the table.
CLEAR = {
    "share of the time": beside("Time %;Sec", "19;14", "30;22", "12;9", "24;18", "15;11"),
    "figures, words": f"{HEAD} / {WORDS} / Longest task;22 / Line efficiency;0.82 / Stations;3",
    "figures, letters": f"{HEAD} / {LETTERS} / Takt;30 / Min. stations;2.47 / Balance loss;18%",
    "figures, German": f"{HEAD} / {WORDS} / Engpasszeit;22 / Bandwirkungsgrad;0.82",
    "figures, Polish": f"{HEAD} / {NUMBERS} / _ / Wąskie gardło;22 / Wydajność;0.82",
    "figures by the name": f"{NAMED} / ;Average;14.8 / ;Units per hour;120 / ;Operators;3",
    "figures under a total": f"{HEAD} / {WORDS} / Total;74 / Demand per week;2400 / Takt;30",
    "figures with colons": f"{HEAD} / {WORDS} / _ / Crew size:;3 / Lot size:;50",
    "sum, unknown word": f"{HEAD} / {LETTERS} / Yhteensä;74",
    "sum, among words": f"{HEAD} / {WORDS} / Összesen;74",
    "sum, Chinese": f"{HEAD} / {NUMBERS} / 合计;74",
    "sum, sign": f"{HEAD} / {LETTERS} / Σ;74",
    "sum, short": f"{HEAD} / {LETTERS} / TT;74",
    "sum, no label": f"{HEAD} / {LETTERS} / ;74",
    "sum, dash": f"{HEAD} / A;14;- / B;22;A / C;9;A / D;18;B C / E;11;D / -;74;-",
    "sum, unit beside": f"{HEAD} / {LETTERS} / Work content;74;seconds",
    "sum, in minutes too": f"{HEAD} / {LETTERS} / Total (s);74 / Total (min);1.23",
    "sum on top": f"{HEAD} / Whole washer;74 / {LETTERS}",
    "sum with the next id": f"{NAMED} / 6;TOTAL;74",
    "sum with words around": f"{NAMED} / 6;Line total time;74",
    "sum with a code": f"{NAMED} / 99;Kokku;74",
    "sum with a word for id": f"{NAMED} / ALL;Washer;74",
    "subtotals, Spanish": f"{HEAD} / A;14 / B;22;A / Parcial cuba;36 / C;9;A / D;18;B, C / E;11;D"
    " / Parcial tapa;38 / Gran total;74",
    "subtotal of one row": f"{HEAD} / A;14 / Subtotal;14 / B;22;A / C;9;A / D;18;B, C / E;11;D"
    " / Subtotal;60",
    "subtotals, words": f"{HEAD} / Tub;14 / Drum;22;Tub / Body;36 / Hose;9;Tub"
    " / Motor;18;Drum, Hose / Lid;11;Motor / Finishing;38",
    "subtotals on top": f"{HEAD} / BODY;36 / A;14 / B;22;A / TRIM;38 / C;9;A / D;18;B, C / E;11;D",
    "a last task that is a sum": (
        f"{HEAD} / {LETTERS} / F;74;E",
        LINE.replace(" |", " 74 |") + " 5<6",
    ),
    "a free last task that is a sum": (f"{HEAD} / {LETTERS} / F;29", LINE.replace(" |", " 29 |")),
    "a third task that is a sum": (f"{HEAD} / A;5 / B;7;A / C;12 / D;4;B", "5 7 12 4 | 1<2 2<4"),
    "a free named task": (f"{HEAD} / {WORDS} / Print label;29", LINE.replace(" |", " 29 |")),
    "a free task with `total`": (f"{NAMED} / 6;Check total height;11", LINE.replace(" |", " 11 |")),
    "a task called Sum": (f"{HEAD} / Add;3 / Carry;4;Add / Sum;7;Carry", "3 4 7 | 1<2 2<3"),
    "a task after a gap": (f"{NAMED} / _ / 6;Pack;7", LINE.replace(" |", " 7 |")),
    "page": f"{HEAD} / {WORDS} / _ / Rev.;3 / Page;1;of 2",
    "page, German": f"{HEAD} / {LETTERS} / _ / Stand;2019 / Blatt;1",
    "signatures": f"{NAMED} / _ / Prepared by;;Approved by / Date;;12.03.2021",
    "header on each page": f"{HEAD} / A;14 / B;22;A / Page 1 / {HEAD} / C;9;A / D;18;B, C / E;11;D",
    "sections, capitals": f"{HEAD} / TUB / Tub in;14 / Drum in;22;Tub in / DRIVE / Hose on;9;Tub in"
    " / Motor on;18;Drum in, Hose on / Lid on;11;Motor on",
    "sections, plain": f"{HEAD} / Body / Tub;14 / Drum;22;Tub / Drive / Hose;9;Tub"
    " / Motor;18;Drum, Hose / Lid;11;Motor",
    "sections by the name": "No.;Operation;SMV;After / ;Front / 1;Hem;14 / 2;Fold;22;1 / ;Back"
    " / 3;Tack;9;1 / 4;Join;18;2, 3 / 5;Press;11;4",
    "sections, lettered": "No.;Operation;Time;After / A;Front / 1;Hem;14 / 2;Fold;22;1 / B;Back"
    " / 3;Tack;9;1 / 4;Join;18;2, 3 / 5;Press;11;4",
    "sections, numbered": f"{HEAD} / 1 / 1.1;14 / 1.2;22;1.1 / 2 / 2.1;9;1.1 / 2.2;18;1.2, 2.1"
    " / 2.3;11;2.2",
    "sections, Roman": f"{HEAD} / I. Vormontage / A;14 / B;22;A / II. Endmontage / C;9;A"
    " / D;18;B, C / E;11;D",
    "deviation": beside("Avg;Std", "14;1.2", "22;2", "9;0.8", "18;3", "11;1"),
    "deviation first": beside("Std time;Mean time", "1;14", "2;22", "1;9", "3;18", "1;11"),
    "deviation, named": beside("Mean (s);Std dev (s)", "14;9", "22;2", "9;8", "18;3", "11;1"),
    "deviation in brackets": beside("Mean;Time (std)", "14;1", "22;2", "9;1", "18;3", "11;1"),
    "deviation, short": beside("Avg;Duration (SD)", "14;1", "22;2", "9;1", "18;3", "11;1"),
    "standard time beside the cycle": beside(
        "Std time;Cycle time", "14;99", "22;99", "9;99", "18;99", "11;99"
    ),
    "units further off": (f"{HEAD};Measured in / A;40;;segundo / B;2;A;minuto", "40 120 | 1<2"),
    "a task that others number on": (f"{HEAD} / 1;11 / 1.1;5;1 / 1.2;6;1", "11 5 6 | 1<2 1<3"),
    "a free task with `count`": (f"{HEAD} / {WORDS} / Count screws;8", LINE.replace(" |", " 8 |")),
    "figures, Spanish": f"{HEAD} / {WORDS} / Tiempo de ciclo;22 / Eficiencia;82%",
    "variance": beside("Time variance;Expected", "2;14", "4;22", "1;9", "3;18", "1;11"),
    "standard beside observed": beside(
        "Observed time;Standard time", "12;14", "20;22", "8;9", "16;18", "10;11"
    ),
    "other figures": beside(
        "Time;Workers;Cost;Max time",
        "14;1;3;16",
        "22;2;40;25",
        "9;1;7;10",
        "18;1;9;20",
        "11;1;2;13",
    ),
    "cumulative": beside("Time;Total time", "14;14", "22;36", "9;45", "18;63", "11;74"),
    "trials": beside(
        "Time 1;Time 2;Average time", "13;15;14", "21;23;22", "9;9;9", "17;19;18", "10;12;11"
    ),
    "units": (
        beside("Duration;UoM", "30;sec", "2;min", "9;Sec.", "0.5;minutes", "11;s"),
        "30 120 9 30 11" + LINE[13:],
    ),
    "units, no heading": (
        beside("Time;", "30;s", "2;min", "9;s", "1;min", "11;s"),
        "30 120 9 60 11" + LINE[13:],
    ),
    "units, German": (
        beside("Zeiteinheit;Time", "Sek;30", "Min;2", "Sek;9", "Min;1", "Sek;11"),
        "30 120 9 60 11" + LINE[13:],
    ),
    "sizes are no units": beside("Time;Size", "14;S", "22;M", "9;S", "18;M", "11;S"),
    "pieces are no units": beside("Time;Unit", "14;pcs", "22;m", "9;pcs", "18;kg", "11;set"),
    "three decimals": (
        beside("SMV", "0.450", "1.200", "2", "1.125", "3"),
        "0.45 1.2 2 1.125 3" + LINE[13:],
    ),
    "three decimals, small": (
        beside("Time", "2", "1.125", "3", "2.375", "1"),
        "2 1.125 3 2.375 1" + LINE[13:],
    ),
    "thousands, shown": (
        beside("Time", "850,5", "1.200", "640", "1.050", "430"),
        "850.5 1200 640 1050 430" + LINE[13:],
    ),
    "bars": links("", "1", "1", "2 | 3", "4"),
    "slashes": links("", "A", "A", "B/C", "D", ids="ABCDE"),
    "pluses": links("", "1", "1", "2+3", "4"),
    "conjunction": links("-", "A", "A", "B e C", "D", ids="ABCDE"),
    "lines in a cell": links("", "A", "A", "B\nC", "D", ids="ABCDE"),
    "with the word task": links("none", "Task 1", "Op. 1", "Tasks 2 and 3", "#4"),
    "neighbours with a dash": links("", "1", "1", "2-3", "4"),
    "range in words": (links("", "", "", "1 to 3", "4"), f"{FREE} 1<4 2<4 3<4 4<5"),
    "range among lists": (
        links("", "", "", "A–C", "A, D", ids="ABCDE"),
        f"{FREE} 1<4 1<5 2<4 3<4 4<5",
    ),
    "dashes between all": (links("", "", "", "1-3", "1-2-4"), f"{FREE} 1<4 1<5 2<5 3<4 4<5"),
    "link types": links("", "1FS+0 days", "1 fs", "2FS,3", "4FS+0d"),
    "link types, German": links("", "1EA", "1EA", "2EA, 3EA", "4"),
    "link types, codes": links(
        "", "A10 (FS)", "A10FS", "A20: FS, A30: FS", "A40", ids=["A10", "A20", "A30", "A40", "A50"]
    ),
    "planner": "ID;Task Mode;Task Name;Duration;Start;Finish;Predecessors;Resource Names"
    + "".join(
        f" / {i};Auto Scheduled;Step of work {'abcde'[i - 1]};{t} mins{'?' * (i == 2)};"
        f"Mon 3/4/24;Mon 3/4/24;{after};Fitter"
        for i, t, after in zip(
            range(1, 6), FREE.split(), ["", "1", "1FS", "2,3", "4"], strict=False
        )
    ),
    "planner in days": f"{PROJECT} / 1;Tub;14 days / 2;Drum;22 days;1 / 3;Hose;9 days;1"
    " / 4;Motor;18 days;2,3 / 5;Lid;11 days?;4",
    "planner's summaries": f"{PROJECT};Outline Level / 1;Washer;65;;1 / 2;Tub;14;;2"
    " / 3;Inside;22;2;2"
    " / 4;Drum;22;;3 / 5;Hose;9;;3 / 6;Motor;18;3;2 / 7;Lid;11;6;2",
    "start mark": links("Start", "A", "A", "B, C", "D", ids="ABCDE"),
    "start mark, unknown word": links("Aloitus", "1", "1", "2, 3", "4"),
    "end mark": links("B, C", "D", "D", "E", "(End of line)", ids="ABCDE", heading="Successors"),
    "end mark, Polish": links("2, 3", "4", "4", "5", "KONIEC", heading="Next"),
    "marks as rows": f"{HEAD} / Start;- / A;14;Start / B;22;A / C;9;A / D;18;B, C"
    " / E;11;D / End;;E",
    "repeated name": "Task;Time;After / Tub;14 / Screw;22;Tub / Hose;9;Tub / Motor;18;Screw, Hose"
    " / Screw;11;Motor",
    "repeated name, numbered": NAMED.replace("Close lid", "Fit drum"),
    "pairs with dashes": links("", "1-2", "1-3", "2-4, 3-4", "4-5", heading="Precedence"),
    "pairs with arrows": links(
        "A→B, A→C", "B -> D", "C→D", "D→E", "", ids="ABCDE", heading="Precedence"
    ),
    "pairs in any row": links(
        "(1,2)", "(1,3)", "(2,4)", "(3,4)", "(4,5)", heading="Precedence relations"
    ),
    "pairs, task first": links("", "(2,1)", "(3,1)", "(4,2),(4,3)", "(5,4)"),
    "pairs, unknown heading": links("", "(1,2)", "(1,3)", "(2,4) (3,4)", "(4,5)", heading="Arcs"),
    "pairs below": f"{TIMES} / _ / From;To / 1;2 / 1;3 / 2;4 / 3;4 / 4;5",
    "pairs beside": "Task;Time;;From;To / 1;14;;1;2 / 2;22;;1;3 / 3;9;;2;4 / 4;18;;3;4 / 5;11;;4;5",
    "a list over rows": f"{HEAD} / A;14 / B;22;A / C;9;A / D;18;B / ;;C / E;11;D",
    "matrix of crosses": "Task;Time;A;B;C;D;E / A;14;;x;x / B;22;;;;x / C;9;;;;x"
    " / D;18;;;;;x / E;11",
    "matrix, numbered": "Task;Time;1;2;3;4;5 / 1;14;0;0;0;0;0 / 2;22;1;0;0;0;0 / 3;9;1;0;0;0;0"
    " / 4;18;0;1;1;0;0 / 5;11;0;0;0;1;0",
    "matrix, short": "Task;Time;After A;After B;After C;After D / A;14 / B;22;1 / C;9;1"
    " / D;18;;1;1 / E;11;;;;1",
    "matrix, P1": "Task;P1;P2;P3;P4;P5;Time / 1;0;0;0;0;0;14 / 2;1;0;0;0;0;22 / 3;1;0;0;0;0;9"
    " / 4;0;1;1;0;0;18 / 5;0;0;0;1;0;11",
    "matrix under a group": "Task;Time;Predecessors / ;;1;2;3;4;5 / 1;14 / 2;22;1 / 3;9;1"
    " / 4;18;;1;1 / 5;11;;;;1",
    "slots with zeros": "Task;Time;Pred 1;Pred 2 / 1;14;0;0 / 2;22;1;0 / 3;9;1;0"
    " / 4;18;2;3 / 5;11;4;0",
    "slots with 1 second": (
        "Task;Time;Pred 1;Pred 2 / 1;4 / 2;5;1 / 3;6;2;1",
        "4 5 6 | 1<2 1<3 2<3",
    ),
    "two rows, wrapped": f"Work;Task;Immediate / element;time (s);predecessors / {LETTERS}",
    "two rows, unit": f"Task;Time;Predecessors / ;[min]; / {LETTERS}",
    "two rows, groups": "Operation;;Time study;;Predecessors / Code;Name;Observed;Standard"
    " / A;Tub;12;14 / B;Drum;20;22;A / C;Hose;8;9;A / D;Motor;16;18;B, C / E;Lid;10;11;D",
    "two rows, two languages": f"Vorgang;Zeit;Vorgänger / {HEAD} / {LETTERS}",
    "two rows, translated below": f"{HEAD} / 工序;时间;紧前工序 / {LETTERS}",
    "Dutch, two rows": "Taak;;Duur;Voorgangers / nr;naam;(s) / " + NAMED.partition(" / ")[2],
    "figures with a count": f"{HEAD} / {WORDS} / Wirkungsgrad;0.82 / Stationen;3",
    "title block": f"Product;Washer;Line 2 / Date;2021;Rev 3 / _ / {HEAD} / {LETTERS}",
    "run-on headings": f"OPNO;STDTIME;IMMEDIATEPREDECESSORS / {NUMBERS}",
    "run-on headings, small": f"taskname;durationsec;predlist / {WORDS}",
    "run-on headings, camel": f"opId;cycleTimeSec;predecessorIds / {LETTERS}",
    "predecessor nos": f"Op;Secs;Prior op nos. / {NUMBERS}",
    "unknown heading for relations": f"Task;Time;Can only begin once finished / {LETTERS}",
    "unknown heading for ids": f"Kürzel;Time;Predecessors / {LETTERS}",
    "time among unknown words": f"Task;Assembly line time (sec/pc);Predecessors / {LETTERS}",
    "padded numbers": links(
        "", "10", "10", "20, 30", "40", ids=["010", "020", "030", "040", "050"]
    ),
    "line breaks": f"{HEAD} / Place\nthe tub;14 / Fit drum;22;Place the tub"
    " / Clip hose;9;Place\nthe tub"
    " / Wire\nmotor;18;Fit drum\nClip hose / Close;11;Wire motor",
    "commas in names": f"{HEAD} / Tub, steel;14 / Drum;22;Tub, steel / Hose, long;9;Tub, steel"
    " / Motor;18;Drum, Hose, long / Lid;11;Motor",
    "across": "Table 3 / Element;1;2;3;4;5;Total / Predecessors;-;1;1;2,3;4"
    " / Time (min);14;22;9;18;11;74",
    "across, with names": "No.;1;2;3;4;5 / Name;Tub;Drum;Hose;Motor;Lid / Time;14;22;9;18;11"
    " / Followed by;2,3;4;4;5",
    "across, in bands": "Task;A;B;C / Time;14;22;9 / Predecessors;-;A;A / _ / Task;D;E / Time;18;11"
    " / Predecessors;B, C;D",
    "side by side": f"{HEAD};{HEAD} / A;14;;D;18;B, C / B;22;A;E;11;D / C;9;A",
}

# Each has two fair readings, or none that the cells settle. One answer must give the line.
DOUBTFUL = {
    "stations below": f"{HEAD} / {LETTERS} / _ / Station;Load;Tasks / 1;45;A B C / 2;29;D E",
    "stations below, titled": f"{HEAD} / {NUMBERS} / _ / Today / Station;Time;Tasks"
    " / S1;45;1, 2, 3 / S2;29;4, 5",
    "no time, code": (f"{NAMED} / 6;Stick label", LINE.replace(" |", " 0 |")),
    "no time, words": (
        f"{HEAD} / {WORDS} / Wipe down / Stick the rating label",
        LINE.replace(" |", " 0 0 |"),
    ),
    "no time, related": (f"{HEAD} / {LETTERS} / F;TBD;E", LINE.replace(" |", " 0 |") + " 5<6"),
    "set off": f"{HEAD} / {WORDS} / _ / Rework;12",
    "words among letters": f"{HEAD} / {LETTERS} / Packing;12",
    "inactive": f"{HEAD};Active / {LETTERS} / F;5;E;No",
    "stale total": f"{HEAD} / {LETTERS} / Total;70",
    "sum with the next id and a name": f"{NAMED} / 6;Kokku;74",
    "range": (links("", "", "", "A-C", "D", ids="ABCDE"), f"{FREE} 1<4 2<4 3<4 4<5"),
    "allowance": beside(
        "Basic time;Allowance;Final", "12;15%;14", "20;10%;22", "8;12%;9", "16;12%;18", "10;10%;11"
    ),
    "allowance, named": beside(
        "Time;Time incl. allowance", "12;14", "20;22", "8;9", "16;18", "10;11"
    ),
    "allowance, German": beside("Observed time;Vorgabe", "12;14", "20;22", "8;9", "16;18", "10;11"),
    "allowance, short": beside(
        "Normal time;PFD;ST", "12;15%;14", "20;10%;22", "8;12%;9", "16;12%;18", "10;10%;11"
    ),
    "rating": beside(
        "Time;Rating;Std", "15;90;14", "20;110;22", "8;110;9", "16;110;18", "12;90;11"
    ),
    "two models": beside("Time model X;Time model Y", "3;14", "25;22", "9;9", "1;18", "20;11"),
    "times a count": beside(
        "Time;Qty;Total time", "7;2;14", "11;2;22", "9;1;9", "6;3;18", "11;1;11"
    ),
    "thousands": (
        beside("Time", "850", "1,200", "640", "1,050", "430"),
        "850 1200 640 1050 430" + LINE[13:],
    ),
    "thousands, all": (
        beside("Time (ms)", "8.500", "1.200", "6.400", "1.050", "430"),
        "8500 1200 6400 1050 430" + LINE[13:],
    ),
    "positions": links("", "1", "1", "2, 3", "4", ids=["OP10", "OP20", "OP30", "OP40", "OP50"]),
    "row numbers": links("", "2", "2", "3, 4", "5", ids=["Tub", "Drum", "Hose", "Motor", "Lid"]),
    "row order": (UNORDERED, CHAIN),
    "row order, with a total": (f"{UNORDERED} / Total;74", CHAIN),
    "no order": (TIMES, FREE),
    "Spanish": f"Tarea;Tiempo (s);Predecesoras / {LETTERS}",
    "Finnish": f"Linja 2 / Vaihe;Kuvaus;Kesto;Edeltäjät / {NAMED.partition(' / ')[2]}"
    " / ;Yhteensä;74",
    "Turkish, successors": links("2, 3", "4", "4", "5", "").replace(
        "Task;Time;Predecessors", "İş;Süre;Ardıl"
    ),
    "French, across": "Tâche;A;B;C;D;E / Durée;14;22;9;18;11 / Antériorité;-;A;A;B, C;D",
    "no header": LETTERS,
    "a row for each predecessor": f"{HEAD} / A;14 / B;22;A / C;9;A / D;18;B / D;18;C / E;11;D",
    "repeated name, referred to": (
        f"{HEAD} / Screw;14 / Drum;22;Screw / Screw;9;Drum / Motor;18;Screw / Lid;11;Motor",
        CHAIN,
    ),
    "planner's summary": f"{PROJECT} / 1;Washer;65 / 2;Tub;14 / 3;Drum;22;2 / 4;Hose;9;2"
    " / 5;Motor;18;3,4 / 6;Lid;11;5",
    "several doubts": (
        "Task;Time;Time with allowance;After / A;800;850 / B;900;990 / C;600;640"
        " / D;1.000;1.050;A-C"
        " / E;400;430;D / _ / Rework;500;520",
        "850 990 640 1050 430 | 1<4 2<4 3<4 4<5",
    ),
}

EXAMPLE = f"{HEAD} / x;5 / y;6;x"
PAIRS = "1;2 / 1;3 / 2;4 / 3;4 / 4;5"
WORKBOOKS = {  # whether it asks, and its sheets
    "hidden row": (True, {"S": f"{HEAD} / A;14 / !X;5;A / B;22;X / C;9;A / D;18;B, C / E;11;D"}),
    "struck old version": (True, {"S": f"{HEAD} / A;14 / ~B;30;A / {LETTERS[7:]}"}),
    "struck and a total": (True, {"S": f"{NAMED} / ~6;Grease;13;5 / ;Total;74"}),
    "struck inside a sum": (True, {"S": f"{HEAD} / {WORDS} / ~Grease;13 / Yhteensä;74"}),
    "hidden empty row": (False, {"S": f"{HEAD} / {LETTERS} / !Note: do not edit"}),
    "bold sections": (False, {"S": f"{HEAD} / {WORDS.replace('/ Wire', '/ ^Drive / Wire')}"}),
    "dotted ids": (
        True,
        {
            "S": links(
                "", "1.1", "1.1", "1.2, 1.9", "1.10#", ids=["1.1", "1.2", "1.9", "1.10", "2.1"]
            )
        },
    ),
    "example sheet": (True, {"Tabelle1": EXAMPLE, "Linie": f"Vorgang;Kesto;Vorher / {LETTERS}"}),
    "hidden sheet": (True, {"!Old": EXAMPLE, "Línea": f"Tarea;Tiempo;Predecesoras / {LETTERS}"}),
    "hidden old sheet": (False, {"!Old": EXAMPLE, "New": f"{HEAD} / {LETTERS}"}),
    "a copy": (False, {"S": f"{HEAD} / {LETTERS}", "S (2)": f"{HEAD} / {LETTERS}"}),
    "other sheets": (
        False,
        {
            "Cover": "Washer line / Issued;2021",
            "Tasks": f"{HEAD} / {NUMBERS}",
            "Study": "Task;Time;Rating / 1;13;100 / 2;20;110",
            "Stations": "Station;Time;Tasks / 1;36;1, 2 / 2;38;3, 4, 5",
            "Moves": "From;To;Metres / 5;1;12",
        },
    ),
    "pairs with dashes": (False, {"T": TIMES, "Links": "1-2 / 1-3 / 2-4 / 3-4 / 4-5"}),
    "pairs in brackets": (
        False,
        {"T": TIMES, "S": "Precedence / (1,2) / (1,3) / (2,4) / (3,4) / (4,5)"},
    ),
    "pairs, German": (False, {"T": TIMES, "Vorrang": f"Von;Nach / {PAIRS}"}),
    "pairs, numbered": (
        False,
        {"T": TIMES, "P": "No.;Arc / 1;1-2 / 2;1-3 / 3;2-4 / 4;3-4 / 5;4-5"},
    ),
    "lists, Spanish": (
        True,
        {"T": TIMES, "P": "Tarea;Predecesoras / 1 / 2;1 / 3;1 / 4;2, 3 / 5;4"},
    ),
    "pairs, no words": (False, {"T": TIMES, "Sheet2": PAIRS}),
    "pairs that may be others": (True, {"T": TIMES, "Incompatible": PAIRS}),
    "matrix sheet": (
        False,
        {"T": TIMES, "Precedence": ";1;2;3;4;5 / 1;;1;1 / 2;;;;1 / 3;;;;1 / 4;;;;;1 / 5"},
    ),
}

PASTED = [
    "Task Task time (min) Immediate predecessors\nA 14 -\nB 22 A\nC 9 A\nD 18 B, C"
    "\nE 11 D\nTotal 74",
    "Work Element Description Time (sec) Immediate Predecessor(s)\nA Place the tub 14 None\n"
    "B Fit drum 22 A\nC Clip 2 hoses 9 A\nD Wire motor 18 B, C\nE Close lid 11 D",
    "Table 9.1 Washer\nTask Must follow Time\n1 — 14\n2 1 22\n3 1 9\n4 2, 3 18\n5 4 11",
    "Task Time Predecessors\nPlace tub 14\nFit drum 22 Place tub\nClip hose 9 Place tub\n"
    "Wire motor 18 Fit drum, Clip hose\nClose lid 11 Wire motor",
    "Task Time Predecessors\nA 14 s\nB 22 s A\nC 9 s A\nD 18 s B C\nE 11 s D",
    "Task   Preceded by   Time\nA                    14\nB      A             22\n"
    "C      A             9\nD      B, C          18\nE      D             11",
    "| Task | Time | After |\n|---|---|---|\n| A | 14 | |\n| B | 22 | A |\n| C | 9 | A |\n"
    "| D | 18 | B, C |\n| E | 11 | D |",
    "Task No. Time Immediate predecessor(s)\n1 14 none\n2 22 1\n3 9 1\n4 18 2 and 3\n5 11 4",
    "TASK TASK TIME (IN SECONDS) DESCRIPTION TASKS THAT MUST PRECEDE\nA 14 Fasten 4 screws —\n"
    "B 22 Insert axle A\nC 9 Tighten A\nD 18 Fit the wheels B, C\nE 11 Test D\n74",
    "Task A B C D E\nTime 14 22 9 18 11\nPredecessors - A A B,C D",
    "Task,Time,Predecessors\nA,14,\nB,22,A\nC,9,A\nD,18,B|C\nE,11,D",
]


FORMS = [
    pytest.param(as_csv, id="commas"),
    pytest.param(lambda rows: as_csv(rows, ";"), id="semicolons", marks=pytest.mark.soak),
    pytest.param(lambda rows: as_workbook({"S": rows}), id="workbook", marks=pytest.mark.soak),
]


def check(case, form, asks):
    table, line = case if isinstance(case, tuple) else (case, LINE)
    asked, found = outcomes(form(cells(table)))
    assert (asked, line in map(shape, found)) == (asks, True), list(map(shape, found))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", CLEAR)
def test_a_table_with_one_fair_reading_draws_no_question(name, form):
    check(CLEAR[name], form, asks=False)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_table_asks_and_each_answer_works(name, form):
    check(DOUBTFUL[name], form, asks=True)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_workbooks(name):
    asks, sheets = WORKBOOKS[name]
    asked, found = outcomes(as_workbook({title: cells(table) for title, table in sheets.items()}))
    assert (asked, LINE in map(shape, found)) == (asks, True), list(map(shape, found))


@pytest.mark.parametrize("text", PASTED)
def test_pasted_text(text):
    asked, found = outcomes(Source("t.txt", text.encode()))
    assert (asked, shape(found[0])) == (False, LINE)


@pytest.mark.parametrize(
    ("table", "options", "line"),
    [
        (f"{UNORDERED} / Pack;29", {"in_order": True}, f"{FREE[:-1]}29{CHAIN[13:]} 5<6"),
        (
            "Op;Time / Cut;3 / Bend;4 / Weld;7 / Paint;2",
            {"columns": {"after": "none"}},
            "3 4 7 2 |",
        ),
        (f"{UNORDERED} / Yhteensä;74", {"in_order": True}, CHAIN),
        (f"{HEAD} / {LETTERS}", {"rows": "2,5-"}, "14 18 11 | 1<2 2<3"),
        (
            "Nr;Vor;Dauer;A;B / 1;;14;3;4 / 2;1;22;5;6",
            {"columns": {"id": "A", "after": "B", "time": "C"}},
            "14 22 | 1<2",
        ),
        ("Task;After;A;B / 1;;3;14 / 2;1;5;22", {"columns": {"time": "B"}}, "14 22 | 1<2"),
    ],
)
def test_options(table, options, line):
    _, found = outcomes(as_csv(cells(table)), Reading(stations=2, **options))
    assert line in map(shape, found)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2FS+3 days", "a lag"),
        ("2FS-50%", "a lag"),
        ("2SS", "a link of type SS"),
        ("2,3EE", "a link of type EE"),
        ("2 or 3", "the unknown id '2 or 3'"),
        ("previous", "the unknown id"),
        ('"', "the unknown id"),
        ("2, 9", "the unknown id '9'"),
    ],
)
def test_a_relation_that_a_line_cannot_have_is_refused(text, cause):
    with pytest.raises(InputError, match=f"line 5, column 3: .*{re.escape(cause)}"):
        outcomes(as_csv(cells(links("", "1", "1", text, "4"))))
