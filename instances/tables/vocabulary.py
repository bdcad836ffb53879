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
HOW_MANY_STATIONS = _pattern(r"((required|min|max)\w*\W*)?(work ?)?stations")  # or which ones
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
FURTHER = _set("other additional also further more extra first second third fourth")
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
ASSIGNMENT_SECTION = _pattern(r"(task|operation|station)?[ _]?assignments?")  # in `<…>`
STATION = _pattern(r"station|workstation|ws|stn|estaci|estaç|poste|stanowisk|stasiun")  # beginnings
WORKER = _set("operator worker")
ANY_STATION = _set("any all")

# --- The columns of a time study ---
# These are searched for in a heading's words, joined by spaces. See `time_study/kinds.py`.

UNRELATED = _pattern(  # no such figure changes the time, whatever else its heading says
    r"\b(cost|price|wage|salary|pay|kost|prei|lohn|koszt|cena|cust|co[uû]t|prix|pre[cç][io]|biaya"
    r"|station load|rank|prior|rpw\b|weight\b(?! factor)|gewicht|peso|poid|waga|ergo"
    r"|reba\b|rula\b|risk|hazard|difficult|complexity|critical|importance|severity|score|vote"
    r"|dev(iation)?\b|sd\b|stde?v|stddev|sigma|σ|varian|spread|range|cv\b|abweichung"
    r"|tolerance|max|minimum|longest|shortest|lowest|highest|optimistic|pessimistic"
    r"|cum|kum|acum|running"
    r"|takt|idle|slack|float|remaining|left\b|start(?! up)|finish\b|end\b|date|earliest|latest"
    r"|lead\b|target|capacity|volume|output|utili[sz]|scrap|defect|error|yield|reject"
    r"|torque|force|temperat|speed(?! rating)|quality|fpy|oee|availab|(load|downtime) percent"
    r"|kg\b|mm\b|cm\b|nm\b|eur\b|usd\b|стоим|цена)|rang(wert|o)?\b|成本|单价"
)
PLACE_OR_MEASURE = _pattern(  # nor do these, but for a part of the time: `Walk to station (s)`
    r"\b(station|workstation|stn\b|ws\b|stanowisk|estaci|estaç|arbeitsplatz|platz|postazion"
    r"|work ?place|work cent|wc\b|bench|puesto"
    r"|post[eo]?\b|stasiun|distance|length|width|height|area\b|space|mass\b|energy)|工位"
    r"|\bmaterial\b(?! handling)"
)
LABEL = _pattern(  # numbers that sort the operations, and count nothing
    r"\b(skill|grade|level|class|type|category|group|team|dept|department|section|module|phase"
    r"|stage|side|position|cell|bay|lane|line|zone|shift|model|variant|serie|rev|revision|version"
    r"|issue|page|drawing|status|note|remark|comment|year|day|demand|allocated|assigned)\b"
    r"| (no|id|code)$"
)
SAMPLE_SIZE = _pattern(r"\b((no|number|n|count|required)( of)? (obs|reading|sample)|sample size)")
RATIO = _pattern(r"\b(percent|rate|ratio|share)\b")  # its cells show of what
RATE = _pattern(r"(\bper |\bpro |/ ?)(h|hr|hour|min|minute|std|stunde|shift|day)\b|\b[up]ph\b")
CURRENCY = _pattern(r"[$€£¥₹]")
RESOURCE = _pattern(  # a number of these is no count of repeats
    r"\b(operator|op count|worker|people|person\b|man(power|ning)|men\b|crew|staff|head\b|headcount"
    r"|labou?r|fte\b|employee|assembler|helper|resource|machine|m c\b|tool|fixture|parallel|buffer"
    r"|wip\b|stock|werker|mitarbeiter|personen|maschine|pracowni|osób|operari|operador|opérateur"
    r"|operai|predecessor|successor|follower)|人数"
)
COUNT = _pattern(
    r"\b(qty|qnty|quantit|quantid|count\b|(no|nr|num|number) (of|per|off)\b|rep\b|repe[at]|répét"
    r"|multipl|pcs?\b|piece\b|per (unit|product|piece|assembly|car|vehicle|set)\b"
    r"|usage|anzahl|anz\b|menge|stück|stk|wiederhol|ilo[sś][cć]|liczba|krotno|szt|cantidad|cant\b"
    r"|vece|veze|qtd|qt[eéà]\b|nombre de|nb\b|aantal|antal|adet|miktar|jumlah|po[cč]et|mno[zž]stv"
    r"|määrä|kpl|darab|кол)|^(x|amount|unit|factor|faktor|coefficient)$"
    r"|数量|次数|回数|個数|수량"
)
NUMBER = _set("no nr number")  # alone, it may head a serial number or a count
TIMES_OVER = _pattern(  # in the plural, these are no times but counts
    r"^(no\.? of |number of |# ?(of )?)?(times|cycles)( ?(per\b|/|done|repeated).*)?$"
)
# In a cell: between the two numbers of `1 in 4`, before the 4 of `every 4th`, and for a 1.
OUT_OF = "[/⁄]|in|of|per|von|de|sur|na"
EVERY = "every|each|once (?:per|every|in)|per|jede[sr]?|alle|cada|co"
ALWAYS = _pattern(r"always|all|once|(each|every|per)( (unit|piece|cycle|time|product))?")
FREQUENCY = _pattern(
    r"\b(freq|fréq|frec|frek|occur|occ\b|how often|probab|take rate|(option|model) (rate|share|mix)"
    r"|mix\b|penetration|incidence|(share|percent) of (unit|product|car)|^of (unit|product|cycle)"
    r"|häufig|haeufig|cz[eę]sto|[cč]etnost|sıklık|частот)|^f$|频率|频次|頻度|빈도"
)
BATCH = _pattern(
    r"\b(every|once per|one in|1 in|interval|(batch|lot)\b(?! (no|number|id|code))|losgr|cavit"
    r"|(pcs?|piece|part|unit) (per )?(cycle|box|tray|load|pallet|container|trip|run|occur|produced"
    r"|made))"
)
RATING = _pattern(
    r"\b(rating|pace|performance|perf\b|level+ing|leistung|lg\b|valoraci|calificaci|ritmo|allure"
    r"|effort|efficiency"
    r"|avalia|ocena|penyesuaian|темп)(?! time)|^(r|rf|pr|prf)( percent)?$|评比|評価|レイティング"
)
ALLOWANCE = _pattern(
    r"\b(allowance|allow\b|allw|alw|pfd|p f d|pf d|fatigue|fatiga|fadiga|relaxation|contingency"
    r"|personal\b|supplement|suplement|zuschl|verteilzeit|erholung|narzut|dodatek|naddatek|holgura"
    r"|delay percent"
    r"|tolerância|majoration|maggioraz|toeslag|kelonggaran|надбав)|宽放|寬放|余裕"
)
OBSERVATION = _pattern(
    r"\b(obs|reading|trial|measurement|sample|run\b|lap\b|take\b|attempt|retim|timing|cycle \d"
    r"|messung|aufnahme|pomiar|medici|mediç|mesure|relev|lectura|toma\b|misur|meting|ölçüm"
    r"|pengamatan|замер)|观测|測定"
)
PART_OF_TIME = _pattern(  # of the work, beside other parts
    r"\b(walk\w*|wait\w*|manual|hand|auto(matic)?|handling|(un)?load(ing)?|set ?up|travel"
    r"|change(over)?|delay"
    r"|transport|mov(e|ing)|inspect\w*|pick(ing)?|fetch\w*|useful|waste|n?n?va|value add\w*"
    r"|incidental|periodic|extra|additional|weg(e?zeit)?|laufzeit|gehzeit|rüst\w*|nebenzeit"
    r"|warte\w*|przej[sś]ci\w*|chodzeni\w*|camina\w*|desplaza\w*|espera|déplacement|marche"
    r"|attente)\b|步行|歩行"
)
WORK = _pattern(r"\bwork\b(?! content| element)")  # which may be meant apart from walking
UNATTENDED = _pattern(r"\b(machine|m c|auto(matic)?|maschine\w*|m[aá]quina|maszyn\w*)\b|自动|自動")
CLOCK = _pattern(r"\b(clock|stopwatch|watch|reading|elapsed|fortschritt\w*)\b")
MACHINE = _pattern(r"machine|m c|maschine|m[aá]quina|maszyna")  # a time only beside other parts
FINISH = _pattern(r"finish (time|duration)( \w+)?")  # when the work ends, or its last part
PIECE_OF_TIME = _pattern(r"\b(n?n?va|value add\w*|useful|waste|of which|davon)\b")
VERSION_OF_TIME = _pattern(  # the same work, at another step of the study or at another date
    r"\b(observed|measured|normal|basic|standard|std|smv|sam|allowed|average|avg|mean|median"
    r"|expected|likely|estimated?|plan(ned)?|actual|old|new|previous|current|proposed|before|after"
    r"|model|variant"
    r"|mtm|most|with|incl|including|ist|soll|vorgabe\w*|grundzeit|mittel\w*|promedio|moyenne?)\b"
)
# What the heading of the times says that they hold already.
WITH_ALLOWANCES = _pattern(
    r"\b(standard|std|st$|smv|sam\b|allowed|with|incl|est[aá]ndar|padr[aã]o|vorgabe|baku|norma\b)"
    r"|标准|標準"
)
WITH_RATING = _pattern(r"\b(normal|basic|rated|level+ed|grundzeit)")
WORKED_OUT = _pattern(
    rf"{WITH_ALLOWANCES.pattern}|{WITH_RATING.pattern}"
    r"|\b(average|avg|mean|median|selected|mittel|promedio|moyen|[sś]redni|m[eé]di[ao])"
)

# --- What a spreadsheet shows in place of a value, in any language: `#N/A`, `#WERT!`, `Err:502` ---

ERROR_VALUE = re.compile(
    r"#[¡¿]?[^\Wa-z\d][^a-z!?]{1,14}[!?]|#(N/[A-Z]|NV|Н/Д|YOK)|Err:\d{3}|#{3,}"
)
