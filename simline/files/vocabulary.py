"""The words by which planners head their columns and label their rows."""

import re
import unicodedata
from functools import lru_cache

from simline.support.time_units import seconds_in

PER_STATION = ("window", "weight", "walk", "start", "cv", "overlap", "teams")
SETTINGS = (*PER_STATION, "cycle_time", "time_unit", "pool", "travel")
SUMMARIES = ("total", "average", "statistic")
NAMES = ("order", "product")

# Patterns for a whole label, in lower case and without accents, spaces or punctuation.
_NUMBER = "(no|nr|num|number|nummer|id|code|ref|name|#)"
_TOTAL = "(sub|grand)?totals?|sum|summe|gesamt|totale|totaal|totaux|suma|somme|итого|合计|合計|합계"
_MEANINGS = {
    "order": f"(work|production|sales|customer)?order(s|{_NUMBER})?|(job|vin|serial|chassis)"
    f"{_NUMBER}?|(unit|vehicle|car){_NUMBER}|ident|auftrag(s{_NUMBER})?|pedido|commande",
    "product": f"(product|model|variant|item|article|part|sku)(s|type|{_NUMBER})?"
    "|produkt|modell|variante|artikel|producto|modelo|produit|modele|prodotto|modello",
    "name": "names?|type|typ|id|unit|vehicle|car|class",
    "station": f"(work)?station(s|{_NUMBER})?|workplace|workcent(er|re)|estacion|poste",
    "demand": "(daily|day|total|order|planned|plan|build|production)?"
    "(demand|quantity|qty|volume|units|count|amount|pieces|pcs)(perday|/day|pershift)?"
    "|(number|no)ofunits|menge|anzahl|stuckzahl|bedarf|cantidad|demanda|quantite|demande|quantita",
    "window": "(station|time|work)?windows?(length|time|size)?|(station)?lengths?|stationslange",
    "weight": "(station)?weights?|((number|no)of|#)?(workers?|operators?|people)|crew(size)?"
    "|teamsize|headcount|werker",
    "walk": "walk(ing|back)?(time)?|returntime",
    "start": "start(ing)?(offset)?|initialoffset",
    "cv": "cv|coefficientofvariation",
    "overlap": "overlaps?",
    "teams": "((number|no)of|#)?teams",
    "pool": "(utility)?pool(size)?|utilityworkers",
    "travel": "travel(time)?",
    "cycle_time": "(cycle|takt|tact)(time)?|taktzeit|launchinterval|tiempodeciclo|tempsdecycle",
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
_MEANING = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _MEANINGS.items()))
_BRACKETS = re.compile(r"[(\[]\s*(?:in )?([^\d()\[\]]*?)\s*[)\]]\W*$")
_FILLING = re.compile(r"[\s_.:*\u0300-\u036f]|(?<=\w)-")
_OTHER_UNIT = re.compile(
    r"[cm]?m|met(er|re)s?|ft|feet|cycles|takts|pitches|%|percent|[ju]ph|.*(/|per )(h|hr|hour)"
)
_LONGEST_LABEL = 60


@lru_cache(maxsize=4096)
def meaning(label: str) -> str:
    """'Takt time (s)' means `cycle_time`. A label of the user's own means nothing: ''."""
    if len(label) > _LONGEST_LABEL:
        return ""
    bare = _FILLING.sub("", unicodedata.normalize("NFKD", _BRACKETS.sub("", label)))
    found = _MEANING.fullmatch(unicodedata.normalize("NFC", bare).casefold())
    return (found.lastgroup or "") if found else ""


def mentions_total(label: str) -> bool:
    """As in 'Sedans total', which may just as well be a product's name."""
    return bool(re.search(rf"\b({_TOTAL})\b", label.casefold()))


def mentions_demand(label: str) -> bool:
    """As in 'Monday qty', which may just as well be a station's name."""
    return any(meaning(word) == "demand" for word in re.findall(r"[^\W\d_]+", label))


def other_unit(text: str) -> str:
    """The unit in 'Length (m)', or in a cell 'JPH', if it is known to be no unit of time."""
    found = _BRACKETS.search(text[-_LONGEST_LABEL:])
    unit = found[1] if found else text
    return unit if _OTHER_UNIT.fullmatch(unit.lower()) else ""


def unit_in(label: str) -> str:
    """The time unit in 'Weld (min)'. In 'Door (H)' there is none."""
    found = _BRACKETS.search(label[-_LONGEST_LABEL:])
    unit = found[1] if found else ""
    return unit if seconds_in(unit) and unit not in ("S", "H") else ""
