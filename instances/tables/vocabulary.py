"""Every word that the table reader knows, as data. A new synonym goes here and nowhere else.

Words are matched in lower case and without a plural `s` (see `words.headings.words`). A `_set`
holds whole words, and a `_pattern` is a regular expression. The words that all formats share are
in `instances/drafts`: units of time in `units.py`, "none" in `references.py`, and "yes" and "no"
in `values.py`.
"""

import re

from ealb_core.model.instance import FLAGS


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _pattern(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.IGNORECASE)


# --- Whole headings ---

# Each role, a rank, and headings with `_` between their words. Of two, the lower rank wins.
PLAIN_HEADINGS = (
    ("id", 0, "id task_id operation_id task_no task_number"),
    ("id", 1, "task operation"),
    ("time", 0, "time duration task_time operation_time processing_time"),
    ("after", 0, "after predecessors predecessor immediate_predecessors immediate_predecessor"),
    ("enclave", 0, "enclave enclave_id"),
    ("enclave", 2, "enclaves enclave_name enclave_no"),
    ("kind", 0, "kind enclave_kind"),
    ("kind", 2, "enclave_type"),
    *((name, 0, name) for name in (*FLAGS, "stations", "min_station", "max_station")),
)
# A column restricts the line only under one of these, so `Machine` and `Station` never do.
RESTRICTION_HEADINGS = {
    "together": _pattern(
        r"(keep |must be )?together( group| label)?|same (work ?)?station( group)?"
    ),
    "together_with": _pattern(r"(keep |must be )?together with|same (work ?)?station (as|with)"),
    "apart": _pattern(
        r"(keep |must be )?apart( group| label)?|(different|separate) (work ?)?station"
        r"|incompatibility group"
    ),
    "apart_from": _pattern(
        r"(keep |must be )?apart from|incompatible (with|task|operation)"
        r"|not (on |at )?(the )?same (work ?)?station as"
    ),
    "zone": _pattern(r"(work |station )?zone|zoning|zone (restriction|constraint)"),
    "stations": _pattern(
        r"(allowed|permitted|eligible|fixed|required) (work ?)?station"
        r"|station (allowed|range|restriction)"
    ),
    "min_station": _pattern(r"(min|minimum|earliest) station"),
    "max_station": _pattern(r"(max|maximum|latest) station"),
    "outline": _pattern(r"outline (level|number)|wbs( code)?"),
}
# What a program puts in place of a blank heading.
UNNAMED = _pattern(r"(unnamed|column|col|field|p|v|x)?[\s:_.#]*\d*(st|nd|rd|th)?")
STATUS_HEADINGS = _set("active status")
INACTIVE = _pattern(r"active: (no|false)|status: (inactive|obsolete|deleted|cancell?ed)")

# --- Words in the headings of ids and names ---

OPERATION = _set("task operation op opn oper element elemental activity job step process work node")
CODE = _set("id no nr num number code label letter symbol ref key index designation identifier")
SERIAL = _set("s sl sr serial seq sequence item")
NAME = _set("name description desc title detail")
NOT_A_NAME = _set("note remark comment machine tool operator worker part station")
FILLER = _set("of the in per for a assembly piece pc unit each")

# --- Words in the headings of times ---

TIME = _set("time duration dur smv sam ct")
TIME_IN_ANY_LANGUAGE = _pattern(
    r"time|durat|dura[cçz]|durée|dauer|zeit|tiempo|temps|tempo\b|czas|waktu|tijd|süre"
    r"|врем|时间|工时|時間|\b(smv|sam)\b"
)
STANDARD = _set("standard std smv sam allowed")  # after rating and allowances
BEFORE_ALLOWANCES = _set("observed normal basic")
MEASURED = BEFORE_ALLOWANCES | _set("cycle ct")
AVERAGE = _set("mean average avg expected median μ")
WITH_TIME = _set(
    "processing performance required average avg mean est estimated expected value execution "
    "completion complete perform to needed"
)
INCLUDING = _set("with incl including")
ALLOWANCE_OR_RATING = _set("rating allowance pfd")
# A heading with one of these names a figure that goes with the time, and not the time itself.
OTHER_FIGURE = _set(
    "dev deviation sd stdev stddev sigma σ variance var spread range max maximum minimum "
    "optimistic pessimistic cumulative cum running takt idle slack start finish end date rate cost "
    "setup wait waiting walk walking lead allowance rating target capacity tolerance"
)
PERCENT = _pattern(r"^\D*(%|\b(percent(age)?|pct|share)\b)")  # but not `Time + 15%`
UNIT_HEADINGS = _set("unit uom einheit unidad unité unidade jednostka satuan")

# --- Words in the headings of relations ---

# Words that name the role when they stand alone, or with nothing but `WITH_RELATIONS`.
RELATION_WORDS = {
    "after": _pattern(
        r"pre?d|prec|pred[ea]c+es+[oe]r|preced(ence|ent|ing)|prereq(uisite)?|prior|previous|prev"
        r"|dependency|dependencie|dep|antecedent|precedessor"
        r"|(that|which) (must )?precede|must follow( listed below)?|follow|preceded by"
        r"|depend(ent)? (up)?on|(must )?(comes? |be done |done |start |do )?after"
        r"|require|need|wait for"
    ),
    "successors": _pattern(
        r"suc+(es+or)?|follower|following|succeeding|next|subsequent|dependent"
        r"|(that|which) (must )?follow|(must )?precede|followed by|(must )?(come|be done) before"
    ),
}
# The beginnings of words that hint at the role among unknown words.
RELATION_HINTS = {
    "after": _pattern(r"predec+es+or$|preced(ence|ing)|prereq|pred$|upstream"),
    "successors": _pattern(r"suc+es+or$|follower|downstream"),
}
EITHER_SIDE = ("precede", "must precede")  # `Tasks must precede` is said of both
IMMEDIATE = _set("immediate direct")
WITH_RELATIONS = (OPERATION | CODE | NAME | FILLER | IMMEDIATE) | _set(
    "immediately imm directly s list listed below relation relationship requirement constraint "
    "required is"
)
FURTHER = _set("other additional also further more extra second third fourth st nd rd th first")
# `Number of predecessors` heads a count, and no list.
HOW_MANY = _pattern(r"^(num|no|number|n)\b|\b(count|many|total|(no|num\w*) of)\b")
# Under a heading with one of these, ids are no relations.
NOT_A_RELATION = _set("station machine parent same similar not with tool level")

# The words into which a heading such as `TASKTIME` may be split.
RUN_ON_PARTS = (WITH_RELATIONS | SERIAL | TIME | STANDARD | MEASURED | WITH_TIME) | _set(
    "previous prev dependency dependencie dep antecedent precedessor predecessor pred precedence "
    "preceding successor succ next after sec min second minute"
)

# --- Lists of pairs ---

PAIR_HEADINGS = (  # of the earlier side, and of the later
    ("from", "to"),
    ("before", "after"),
    ("source", "target"),
    ("first", "then"),
    ("first", "second"),
    ("earlier", "later"),
    ("i", "j"),
)
WITH_PAIR_HEADINGS = _set("task id op operation node")
PAIRS_OF_PRECEDENCE = _pattern(
    r"pr[eé][cd]|succ|relation|depend|link|arcs?\b|edge|graph|network|sequence"
)
OTHER_PAIRS = _pattern(r"compat|linked|same|together|apart|zon|conflict|distan|flow")

# --- Cells of relations ---

BETWEEN_IDS = {  # each with one space between its signs
    "list": ", ; | / \\ + & \n ， 、 ； • · and und et y e i en dan и",
    "dash": "- – — − :",
    "range": ".. ... … ~ to thru through bis",
    "arrow": "-> --> => → > < ≺",
    "bracket": ") ] }",
    "nothing": "( [ { ' \" . # task tasks op ops operation operations step steps row rows no nr "
    "after",
}
END_MARKS = {  # the line's start among predecessors, and its end among successors
    "after": r"start|begin(ning)?|first|initial|source|in[ií]cio|inizio|anfang|beginn|d[ée]but"
    r"|pocz[aą]tek|mulai|начало|开始",
    "successors": r"end|finish(ed)?|last|final|stop|done|sink|fi[nm]e?|ende|koniec|selesai"
    r"|конец|结束",
}
# As planning programs abbreviate the types of link, in English and in their other languages.
FINISH_TO_START = "FS|EA|FC|FD|TI|FI|ZR|ОН"
OTHER_LINK_TYPES = "SS|FF|SF|AA|EE|AE|CC|CF|DD|DF|II|TT|IT|RR|ZZ|RZ"
MATRIX_MARK = _pattern(r"1(\.0+)?|[xy✓✔√●•*+]|yes|true")
NO_MATRIX_MARK = _set("false n")

# --- The labels of rows ---

TOTAL = _pattern(
    r"(sub|sous|zwischen|teil)?(total[ei]?|totaal|sum|suma|summe|summa|somm[ae]|soma)|tot|ttl"
    r"|(ins)?gesamt(zeit|summe|dauer)?|razem|łącznie|celkem|jumlah|toplam|итого|всего|σ"
    r"|.*[合小总總][计計].*"
)
TOTAL_PHRASES = ("∑", "work content")
FIGURE = _pattern(  # a figure about the line
    r"cycle|takt(zeit)?|demand|efficiency|utili[sz]ation|station|workstation|output|available"
    r"|target|average|avg|mean|median|max|maximum|minimum|longest|shortest|idle|delay|operator"
    r"|worker|manpower|headcount|shift|rate|bottleneck|throughput|capacity|smoothness"
)
# These are common in the names of operations too, so they count only if they stand alone.
OF_THE_DOCUMENT = _pattern(
    r"count|pitch|date|year|rev|revision|version|edition|issue|page|sheet|doc|document|lot|batch"
    r"|printed|approved|prepared|checked|updated|seite|blatt|p[aá]gina|strona"
)
WITH_FIGURE = _set(
    "time task operation work grand sub of the all per day daily number no line balance smv sam "
    "theoretical required desired production standard unit duration in element processing hour "
    "hourly week piece pc index by needed content"
)
COUNTED_FIGURE = _set("number no balance")  # as in `Number of tasks`
NOTE = _pattern(r"[*#(©]|//|(notes?|sources?|remarks?|comments?|nb|legend)\b|[^:]*:( |$)|[-=]{2}")
SECTION = _pattern(r"section|(sub)?assembly|phase|stage|group|area|zone|module|part|station")
CYCLE = r"\b(?:cycle|takt)(?:[ _-]?time)?\b"

# --- Sheets and stations ---

EXAMPLE_SHEET = _pattern(r"example|sample|demo|template|\bold\b|beispiel|muster|ejemplo|exempl")
STATION = _pattern(r"station|workstation|ws|stn|estaci|estaç|poste|stanowisk|stasiun")  # beginnings
WORKER = _set("operator worker")
ANY_STATION = _set("any all")
