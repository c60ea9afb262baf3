"""The words by which planners head their columns and label their rows."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from simline.scenario.settings import SETTINGS as LINE_SETTINGS
from simline.scenario.settings import Trait, settings_with
from simline.support.time_units import seconds_in

PER_STATION = tuple(name for name, each in LINE_SETTINGS.items() if each.per_station)
TIMES = tuple(name for name, each in LINE_SETTINGS.items() if each.is_time)
# These are handed on as they are written, and all other settings as numbers.
TEXT_SETTINGS = (
    "time_unit",
    "begin",
    *(name for name, each in LINE_SETTINGS.items() if each.kind == "range"),
)
SETTINGS = tuple(dict.fromkeys((*LINE_SETTINGS, *TEXT_SETTINGS)))
# A task or a station may well be called by one of these, so they need more signs of being settings.
EVERYDAY_WORDS = (*settings_with(Trait.EVERYDAY_WORD), "begin")
SUMMARIES = ("total", "average", "statistic")
NAMES = ("order", "product")
HAS_TIMES = "has times"  # the role of a column that is headed by its station or its product
NO_TASK = "(no task)"  # in a task list, it marks the row of a station that has none

# Patterns for a whole label, in lower case and without accents, spaces or punctuation.
_NUMBER = "(no|nr|num|number|nummer|id|code|ref|name|#)"
_TOTAL = "(sub|grand)?totals?|sum|summe|gesamt|totale|totaal|totaux|suma|somme|итого|合计|合計|합계"
_MEANINGS = {
    "order": f"(work|production|sales|customer)?order(s|{_NUMBER})?|(job|vin|serial|chassis)"
    f"{_NUMBER}?|(unit|vehicle|car){_NUMBER}|ident|auftrag(s{_NUMBER})?|pedido|commande"
    "|ordine|ordem|orden|zlecenie|zakazka|заказ|订单号?|注文(番号)?|オーダー",
    "product": f"(product|model|variant|item|article|part|sku)(s|type|{_NUMBER})?"
    "|produkt|modell|variante|artikel|producto|modelo|produit|modele|prodotto|modello"
    "|produto|vyrobek|модель|изделие|車種|機種|製品|モデル|车型|产品|차종|모델",
    "name": "names?|type|typ|id|unit|vehicle|car|class",
    "station": f"(work)?station(s|{_NUMBER})?|workplace|workcent(er|re)|estacion|poste"
    "|arbeits(platz|station)|stazione|postazione|estacao|puesto|stanowisko|станция|工程|工位|공정",
    "demand": "(daily|day|total|order|planned|plan|build|production)?"
    "(demand|quantity|qty|volume|units|count|amount|pieces|pcs)(perday|/day|pershift)?"
    "|(lot|batch)size"
    "|(number|no)ofunits|menge|anzahl|stuckzahl|bedarf|cantidad|demanda|quantite|demande|quantita"
    "|quantidade|aantal|antal|ilosc|mnozstvi|количество|(生産)?台数|数量|수량",
    "window": "(station|time|work)?windows?(length|time|size)?|(station)?lengths?|stationslange",
    "weight": "(station)?weights?|((number|no)of|#)?(workers?|operators?|people)|crew(size)?"
    "|teamsize|headcount|werker",
    "walk": "walk(ing|back)?(time)?|returntime",
    "start": "start(ing)?(offset)?|initialoffset",
    "cv": "cv|coefficientofvariation",
    "mtbf": "mtbf|meantimebetweenfailures",
    "mttr": "mttr|meantimetorepair",
    "buffer": "buffer(size|places|capacity)?",
    "overlap": "overlaps?",
    "teams": "((number|no)of|#)?teams",
    "pool": "(utility)?pool(size)?|utilityworkers",
    "travel": "travel(time)?",
    "cycle_time": "(cycle|takt|tact)(time)?|taktzeit|launchinterval|tiempodeciclo|tempsdecycle"
    "|tempo(di|de)?ciclo|タクト(タイム)?|节拍",
    "time_unit": "timeunits?|units?oftime|zeiteinheit",
    "total": f"({_TOTAL})(time|work|workload|workcontent)?|workcontent|\u03c3",
    "average": "(weighted)?(average|avg|mean)(time)?",
    "statistic": "median|min(imum)?|max(imum)?",
    "position": f"(launch|build)?(seq|sequence|position|pos|rank|seqrank){_NUMBER}?",
    "detail": f"#|no|nr|number|index|row|line|year|modelyear|week|day|shift|priority|prio|share|mix"
    "|(unit)?(price|cost)|revenue|margin|description|notes?|remarks?|comments?"
    f"|((paint)?colou?r|customer|dealer|batch|lot|row|line|zip|country){_NUMBER}?"
    "|(due|delivery|order|build|ship|start|launch)?date|due(time)?|launchtime",
}
_MEANINGS |= {name: name.replace("_", "") for name in SETTINGS if name not in _MEANINGS}
# Words that count only where the layout has a place for them. Elsewhere they may name a station.
_LIST_MEANINGS = {
    "task": f"(work|job)?(tasks?|elements?|activity|step)({_NUMBER}|description)?|tatigkeit|aufgabe"
    "|arbeits(gang|schritt)|vorgang|tarea|tache|tarefa|attivita|(要素)?作業名?|作业|작업",
    "step": f"(operation|op|process)({_NUMBER}|description)?|operacion|operazione|prozess|工序",
    "time": "(task|element|work|operation|process(ing)?|standard|std|unit|manual|labou?r)?"
    "(time|duration)(s|sec|min)?|manual|sec(ond)?s?|minutes|(vorgabe)?zeit|dauer"
    "|tiempo|temps|duree|tempo|czas|время|時間|时间|시간",
    "when": "when|if|only(if|for)|conditions?|applies(to|if|when)|options?(code)?"
    "|bedingung|condicion|条件",
    "share": "(model|product|demand)?(mix|shares?|ratio|percent(age)?|proportion)%?|%|anteil|比率",
    "day": "(build|production|plan)?(day|date)|shift|week"
    "|datum|tag|schicht|fecha|turno|jour|日付|日期",
    "figure": "idle(time)?|slack|changeover(time)?|setup(time)?"
    "|utili[sz]ation|efficiency|balanceloss",
    "link": "(immediate)?(predecessors?|successors?)|precedence",
}
_CONSTRAINTS = {
    **dict.fromkeys(("after", "predecessor", "predecessors", "immediatepredecessors"), "after"),
    **{field: field for field in ("allowed", "fixed", "side", "group")},
}

_STATION = re.compile(r"(s|st|sta|stn|ws|wc|op|ap)\d+[a-z]?|(?P<word>\D+)\d+[a-z]?")
_EVERYTHING = re.compile(
    "|all(models|products|units)?|always|every|common|alle|immer|todos|tous|[-–—]"
)
_BRACKETS = re.compile(r"[(\[]\s*(?:in )?([^\d()\[\]]*?)\s*[)\]]\W*$")
_FILLING = re.compile(r"[\s_.:*\u0300-\u036f]|(?<=\w)-")
_OTHER_UNIT = re.compile(
    r"[cm]?m|met(er|re)s?|ft|feet|cycles|takts|pitches|%|percent|[ju]ph|.*(/|per )(h|hr|hour)"
)
_LONGEST_LABEL = 60


class Heading(str):
    """A heading whose column has its role from the user, so that its words do not count."""

    role: str

    def __new__(cls, text: str, role: str) -> "Heading":
        heading = super().__new__(cls, text)
        heading.role = role
        return heading


def given_role(label: str) -> str:
    """Return the role that the user gave the column with this heading, or ''."""
    return label.role if isinstance(label, Heading) else ""


def meaning(label: str) -> str:
    """Return what a label means: `cycle_time` for 'Takt time (s)', and '' if it is unknown."""
    if isinstance(label, Heading):
        return label.role if label.role in _MEANINGS else "detail" * (label.role == "ignore")
    return _meaning(label)


def list_meaning(label: str) -> str:
    """Return what a label means in a list of tasks or orders: `task` for 'Work element'."""
    if isinstance(label, Heading):
        return label.role if label.role in _LIST_MEANINGS else ""
    return _list_meaning(label)


def bare(label: str) -> str:
    """Return a label in lower case, and without accents, spaces or punctuation."""
    letters = _FILLING.sub("", unicodedata.normalize("NFKD", label))
    return unicodedata.normalize("NFC", letters).casefold()


def constraint_in(heading: str) -> str:
    """Return the field of a `Task` that says where it may go and has this heading, or ''."""
    return "" if given_role(heading) else _CONSTRAINTS.get(bare(heading), "")


def near_duplicates(names: Iterable[str]) -> list[str]:
    """Return the names that differ only by spaces or a last mark: 'S1', 'S 1', 'S1.'."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault("".join(name.casefold().split()).rstrip(".,;:"), []).append(name)
    return [name for group in alike.values() if len(group) > 1 for name in group]


def _lookup(table: dict[str, str]) -> Callable[[str], str]:
    """Return a function that gives the key in `table` whose pattern fits a label, or ''."""
    words = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in table.items()))

    @lru_cache(maxsize=4096)
    def look_up(label: str) -> str:
        found = len(label) <= _LONGEST_LABEL and words.fullmatch(bare(_BRACKETS.sub("", label)))
        return (found.lastgroup or "") if found else ""

    return look_up


_meaning, _list_meaning = _lookup(_MEANINGS), _lookup(_LIST_MEANINGS)


def looks_like_station(name: str) -> bool:
    """Whether a name is a word for station and a number, as OP10 and 'Station 3' are."""
    found = _STATION.fullmatch(bare(name[:_LONGEST_LABEL]))
    return found is not None and (not found["word"] or meaning(found["word"]) == "station")


def is_everything(text: str) -> bool:
    """Whether a task's product or condition leaves no unit out."""
    return bool(_EVERYTHING.fullmatch(bare(text[:_LONGEST_LABEL])))


def mentions_total(label: str) -> bool:
    """Whether a label has a word for total in it, as 'Sedans total' has."""
    return bool(re.search(rf"\b({_TOTAL})\b", label.casefold()))


def mentions_demand(label: str) -> bool:
    """Whether a label has a word for demand in it, as 'Monday qty' has."""
    return any(meaning(word) == "demand" for word in re.findall(r"[^\W\d_]+", label))


def other_unit(text: str) -> str:
    """Return the unit in 'Length (m)' or in a cell 'JPH', if it is known to be no time."""
    found = _BRACKETS.search(text[-_LONGEST_LABEL:])
    unit = found[1] if found else text
    return unit if _OTHER_UNIT.fullmatch(unit.lower()) else ""


def unit_in(label: str) -> str:
    """Return the time unit in a label such as 'Weld (min)'. 'Door (H)' has none."""
    found = _BRACKETS.search(label[-_LONGEST_LABEL:])
    unit = found[1] if found else ""
    return unit if seconds_in(unit) and unit not in ("S", "H") else ""


def without_unit(label: str) -> str:
    return _BRACKETS.sub("", label).strip() if unit_in(label) else label
