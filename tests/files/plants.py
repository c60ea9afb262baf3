"""One synthetic day, written in the layouts that plants keep. The results are model-labelled.

A Sedan takes 30 and 40 at the two stations, and a Wagon 55 and 62. Rows are separated by ' / '.
"""

LINE = {"window": 75, "cycle_time": 60}
TIMES = {"Sedan": [30, 40], "Wagon": [55, 62]}


def lines(text):
    return text.replace(" / ", "\n") + "\n"


BY_PRODUCT = "Harness,S1,30,30 / Sunroof,S1,0,25 / Seats,S2,40,40 / Tow bar,S2,,22"
MARKED = "Harness,S1,30,x,x / Sunroof,S1,25,,x / Seats,S2,40,x,x / Tow bar,S2,22,,x"
LONG = "Sedan,S1,30 / Sedan,S2,40 / Wagon,S1,55 / Wagon,S2,62"
HEAD = "Task,Station,Sedan,Wagon"

# The work alone, which needs no flag.
WORK = {
    "long": f"Model,Station,Time / {LONG}",
    "long, by station": "Station,Variant,Seconds / S1,Sedan,30 / S1,Wagon,55 / S2,Sedan,40 / "
    "S2,Wagon,62",
    "long, product once": "Model,Station,Time / Sedan,S1,30 / ,S2,40 / Wagon,S1,55 / ,S2,62",
    "long, time first": "Time,Station,Model / 30,S1,Sedan / 40,S2,Sedan / 55,S1,Wagon / "
    "62,S2,Wagon",
    "long, own heading of times": f"Model,Station,MTM / {LONG}",
    "long, cycle times": f"Model,Operation,Cycle time / {LONG}",
    "long, totals": "Model,Station,Time / Sedan,S1,30 / Sedan,S2,40 / Sedan,Total,70 / "
    "Wagon,S1,55 / Wagon,S2,62 / Wagon total,,117 / Grand total,,187",
    "long, of tasks": "Model,Station,Task,Time / Sedan,S1,Harness,30 / ,S2,Seats,40 / "
    "Wagon,S1,Harness,30 / ,,Sunroof,25 / ,S2,Seats,62",
    "long, German": f"Modell,Arbeitsplatz,Zeit / {LONG}",
    "long, Japanese": f"車種,工程,時間 / {LONG}",
    "long, half known": f"Malli,Station,Aika / {LONG}",
    "by product": f"{HEAD} / {BY_PRODUCT}",
    "by product, titled": f"Line 3 / Balance of May /  / {HEAD} / {BY_PRODUCT} / Source: IE",
    "by product, with units": f"Task,Station,Sedan (s),Wagon (s) / {BY_PRODUCT}",
    "by product, row of units": f"{HEAD} / ,,s,s / {BY_PRODUCT}",
    "by product, spanned": f"Task,Station,Times, / ,,Sedan,Wagon / {BY_PRODUCT}",
    "by product, Spanish": f"Tarea,Puesto,Sedan,Wagon / {BY_PRODUCT}",
    "by product, described": f"Description,Station,Sedan,Wagon / {BY_PRODUCT}",
    "by product, operations": f"Operation,Work center,Sedan,Wagon / {BY_PRODUCT}",
    "by product, unsorted": f"{HEAD} / Harness,S1,30,30 / Seats,S2,40,62 / Sunroof,s1,-,25",
    "by product, numbered": "Nro,Task,Station,Predecessor,Sedan,Wagon,Average / "
    "10,Harness,S1,,30,30,30 / 20,Sunroof,S1,10,0,25,12 / 30,Seats,S2,20,40,62,51",
    "station once": "Station,Element,Sedan,Wagon / S1,Harness,25,25 / ,Walk,5,5 / "
    ",Sunroof,,25 / S2,Seats,38,60 / ,Walk,2,2",
    "station as a heading": "Station,Task,Sedan,Wagon / S1 / ,Harness,30,30 / ,Sunroof,,25 / "
    "S2 / ,Seats,40,62",
    "station with its sum": "Station,Task,Sedan,Wagon / S1,,30,55 / ,Harness,30,30 / "
    ",Sunroof,,25 / S2,,40,62 / ,Seats,40,62",
    "subtotals": f"{HEAD} / Harness,S1,30,30 / Sunroof,S1,,25 / Subtotal,S1,30,55 / "
    f"Seats,S2,40,62 / ,S2 total,40,62 / Total,,70,117",
    "subtotals in Finnish": f"{HEAD} / Harness,S1,30,30 / Sunroof,S1,,25 / Summa,S1,30,55 / "
    f"Seats,S2,40,40 / Bar,S2,,22 / Summa,S2,40,62 / Yhteensä,,70,117",
    "tasks with familiar names": f"{HEAD} / Window,S1,30,30 / Count,S1,0,25 / Start,S2,40,40 / "
    f"Max,S2,,22",
    "marks": f"Task,Station,Time,Sedan,Wagon / {MARKED}",
    "marks as digits": "Step,Station,Time,Sedan,Wagon / 1,S1,30,1,1 / 2,S1,25,0,1 / "
    "3,S2,40,1,1 / 4,S2,22,0,1",
    "marks as words": "Task,Station,Time,Sedan,Wagon / A,S1,30,Y,Y / B,S1,25,N,Y / "
    "C,S2,40,Y,Y / D,S2,22,N,Y",
    "marks, French": f"Tâche,Poste,Durée,Sedan,Wagon / {MARKED}",
    "marks, own heading of times": f"Task,Station,MOST,Sedan,Wagon / {MARKED}",
    "marks, with parts": "Task,Part no.,Station,Time,Sedan,Wagon / A,P-1,S1,30,●,● / "
    "B,P-2,S1,25,,● / C,P-1,S2,40,●,● / D,,S2,22,,●",
    "products in a column": "Task,Station,Time,Model / A,S1,30,all / B,S1,25,Wagon / "
    "C,S2,35, / D,S2,5,Sedan|Wagon / E,S2,22,Wagon",
    "routings": "Material,Operation,Work center,Labor time / Sedan,10,S1,30 / Sedan,20,S2,40 / "
    "Wagon,10,S1,55 / Wagon,20,S2,62",
    "stations as sections": "Task,Sedan,Wagon / S1 / A,30,30 / B,,25 / S2 / C,40,62",
    "stations down, windows across": "Station,Sedan,Wagon / S1,30,55 / S2,40,62 / Window,75,75",
    "operations down": "Operation,Sedan,Wagon / S1,30,55 / S2,40,62",
    "stations down, described": "Station,Owner,Sedan,Wagon,Idle,Utilization / "
    "S1,Ito,30,55,5,92% / S2,Bo,40,62,0,98%",
    "by product, labels last": "Sedan,Wagon,Station,Task / 30,30,S1,A / 0,25,S1,B / 40,62,S2,C",
    "marks, labels last": "Sedan,Wagon,Time,Station,Task / x,x,30,S1,A / ,x,25,S1,B / "
    "x,x,40,S2,C / ,x,22,S2,D",
    "tasks called jobs": f"Job,Station,Sedan,Wagon / {BY_PRODUCT}",
    "tasks named by their parts": f"Part,Station,Time,Sedan,Wagon / {MARKED}",
    "ditto marks": f"{HEAD} / A,S1,30,30 / B,〃,0,25 / C,S2,40,40 / D,〃,0,22",
    "wide": "Model,S1,S2 / Sedan,30,40 / Wagon,55,62",
}

# The work in words that simline does not know, and the layout that settles it.
FOREIGN = {
    "long": (f"Malli,Asema,Aika / {LONG}", "long"),
    "long, stations first": (
        "Asema,Malli,Aika / S1,Sedan,30 / S1,Wagon,55 / S2,Sedan,40 / S2,Wagon,62",
        "long",
    ),
    "long, product once": (
        "Típus,Hely,Idő / Sedan,S1,30 / ,S2,40 / Wagon,S1,55 / ,S2,62",
        "long",
    ),
    "long, with quantities": (
        "Típus,Darab,Hely,Idő / Sedan,3,S1,30 / Sedan,3,S2,40 / Wagon,2,S1,55 / Wagon,2,S2,62",
        "long",
    ),
    "long, rows numbered": (
        "ID,Típus,Hely,Idő / 1,Sedan,S1,30 / 2,Sedan,S2,40 / 3,Wagon,S1,55 / 4,Wagon,S2,62",
        "long",
    ),
    "stations called Takt": (f"AVO,Takt,Sedan,Wagon / {BY_PRODUCT}", "tasks"),
    "long, known model": (f"Model,Állomás,Idő / {LONG}", "long"),
    "by product": (f"Tehtävä,Asema,Sedan,Wagon / {BY_PRODUCT}", "tasks"),
    "by product, known task": (f"Task,Asema,Sedan,Wagon / {BY_PRODUCT}", "tasks"),
    "station once": (
        "İstasyon,Görev,Sedan,Wagon / S1,A,30,30 / ,B,0,25 / S2,C,40,40 / ,D,0,22",
        "tasks",
    ),
    "marks": (f"Εργασία,Σταθμός,Χρόνος,Sedan,Wagon / {MARKED}", "tasks"),
    "stations down": ("Asema,Sedan,Wagon / S1,30,55 / S2,40,62", "stations"),
}

# Three Sedans and two Wagons, and the arguments that say which.
PLANS = {
    "demand": ("Model,Qty / Sedan,3 / Wagon,2", {}),
    "demand, totalled": ("Week 12 /  / Model,Qty / Sedan,3 / Wagon,2 / Total,5 / Planner: Ito", {}),
    "demand, other case": ("Qty,Model / 3,SEDAN / 2,wagon / 0,Coupe", {}),
    "demand across": ("Sedan,Wagon / 3,2", {}),
    "demand in Finnish": ("Malli,Määrä / Sedan,3 / Wagon,2", {"demand": "Määrä"}),
    "orders": ("Order,Model / 1,Sedan / 2,Wagon / 3,Sedan / 4,Sedan / 5,Wagon", {}),
    "orders in Finnish": (
        "Tilaus,Malli,Väri / A,Sedan,s / B,Wagon,s / C,Sedan,h / D,Sedan,s / E,Wagon,s",
        {},
    ),
    "orders with quantities": ("Order,Model,Qty / A,Sedan,2 / B,Wagon,2 / C,Sedan,1", {}),
    "only the models": ("Model / Sedan / Wagon / Sedan / Sedan / Wagon", {}),
    "days": ("Model,Mon,Tue,Wed / Sedan,1,3,9 / Wagon,4,2,", {"demand": "tue"}),
    "days in German": ("Modell,Mo 21.12.,Di 22.12. / Sedan,1,3 / Wagon,4,2", {"demand": "Di"}),
    "days down": ("Day,Sedan,Wagon / Mon,1,4 / Tue,3,2", {"demand": "Tue"}),
    "days in rows": (
        "Date,Model,Qty / 2026-12-21,Sedan,1 / 2026-12-21,Wagon,4 / 2026-12-22,Sedan,3 / "
        "2026-12-22,Wagon,2",
        {"demand": "2026-12-22"},
    ),
    "days in Hungarian rows": (
        "Nap,Típus,Qty / Hétfő,Sedan,1 / Hétfő,Wagon,4 / Kedd,Sedan,3 / Kedd,Wagon,2",
        {"demand": "Kedd"},
    ),
    "fractions in Hungarian": (
        "Típus,Arány / Sedan,0.6 / Wagon,0.4",
        {"demand": "Arány", "total": 5},
    ),
    "shifts": ("Model,Shift 1,Shift 2 / Sedan,3,1 / Wagon,2,4", {"demand": "Shift 1"}),
    "percentages": ("Malli,Osuus / Sedan,60% / Wagon,40% / Total,100%", {"total": 5}),
    "fractions": ("Model,Demand / Sedan,0.62 / Wagon,0.38", {"total": 5}),
    "ratio": ("Model,Mix / Sedan,30 / Wagon,20", {"total": 5}),
}

CONDITIONS = (
    "task,station,time,when / Harness,S1,30, / Sunroof,S1,25,sunroof / Seats,S2,40, / Third "
    "row,S2,22,model=Wagon & seats=7"
)
ORDER_BOOK = (
    "order,model,sunroof,seats,colour / 01,Sedan,x,7,red / 02,Wagon,x,7,red / 03,Wagon,,5,blue / "
    "04,Wagon,,7,blue"
)
ORDER_TIMES = {"01": [55, 40], "02": [55, 62], "03": [30, 40], "04": [30, 62]}
