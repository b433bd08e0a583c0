"""Random till logs whose headings say nothing, with shuffled columns and decoys, and their true figures."""

import random
import string
from collections import Counter
from datetime import datetime, timedelta

from tests.intake.exports import delimited

GOODS = """tea coffee milk bread butter jam eggs rice pasta soup apples pears beans cheese ham juice soap salt sugar
flour oil honey oats figs nuts crisps cola beer wine yoghurt""".split()  # noqa: SIM905
SORTS = ["", "organic", "large", "value", "fresh", "own brand", "small", "mild"]
PEOPLE = ["Anna", "Ben", "Chloe", "Dev", "Emil", "Fatima", "Gus", "Hana", "Ivo"]
STORE_NAMES = (["North", "South", "Harbour"], ["S01", "S02", "S03"], ["4", "7", "12"], ["Leeds", "York", "Hull"])
DECOYS = ("customer", "cashier", "tax", "discount", "order total", "row number", "line number", "payment")


def disguised_log(seed):
    """The file's bytes, what `inspect` should say of it, and the role of each heading."""
    rng = random.Random(seed)
    shop = Shop(rng)
    lines = [line for number in range(rng.choice([15, 40, 120])) for line in shop.receipt(number)]
    shown = ["receipt", *rng.choice([["name"], ["name"], ["sku"], ["sku", "name"], ["sku", "name", "category"]])]
    shown += rng.choice([["date"], ["stamp"], ["date", "time"], ["stamp"], []])
    shown += rng.choice(
        [["quantity", "price", "amount"]] * 3 + [["quantity", "price"], ["quantity", "amount"], ["amount"], []]
    )
    has_money = bool({"amount", "price"} & set(shown))
    shown += ["store"] * (len(shop.stores) > 1)
    shown += [d for d in DECOYS if rng.random() < 0.45 and (has_money or d not in ("tax", "discount", "order total"))]
    if not {"date", "stamp"} & set(shown):
        for line in lines:
            line["receipt"] = line["unique receipt"]
    rng.shuffle(shown)
    if (order := rng.random()) < 0.3:
        lines.sort(key=lambda line: line["store"])
    elif order < 0.4 and {"stamp", "time"} & set(shown):
        rng.shuffle(lines)
    if "amount" in shown and "discount" in shown and rng.random() < 0.5:
        for line in lines:
            line["amount"] = shop.money.format(float(line["amount"]) - float(line["discount"]))
    headings = _headings(rng, len(shown))
    rows = [[(line | {"row number": i})[role] for role in shown] for i, line in enumerate(lines, 1)]
    days = sorted(line["day"] for line in lines) if {"date", "stamp"} & set(shown) else [None]
    truth = {
        "lines_kept": len(lines),
        "baskets": len({line["unique receipt"] for line in lines}),
        "products": len({line["name"] for line in lines}),
        "stores": sorted({line["store"] for line in lines}),
        "first_day": days[0],
        "last_day": days[-1],
        "sales": round(sum(float(line["amount"]) for line in lines), 2) if has_money else None,
    }
    return delimited([headings, *rows]), truth, dict(zip(headings, shown, strict=True))


def _headings(rng, count):
    style = rng.choice(["c{}", "Column{}", "field_{}", "V{}", None, None])
    if style:
        return [style.format(i + 1) for i in range(count)]
    return ["".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 7))) for _ in range(count)]


class Shop:
    """One retailer's habits: its range, stores, staff and ways of writing things."""

    def __init__(self, rng):
        self.rng, self.now, self.numbers = rng, datetime(2025, 3, 13, 8), Counter()
        names = rng.sample([f"{sort} {good}".strip() for sort in SORTS for good in GOODS], rng.choice([8, 25, 80]))
        sku = rng.choice([lambda i: 101 + i, lambda i: f"P{i:04}", lambda i: 4006381000000 + 977 * i])
        whole = rng.random() < 0.15
        self.range = [
            (name, sku(i), rng.choice(["Pantry", "Chilled", "Drinks"]), self._price(whole))
            for i, name in enumerate(names)
        ]
        self.money = "{:.0f}" if whole else "{:.2f}"
        self.stores = rng.choice(STORE_NAMES)[: rng.randint(2, 3)] if rng.random() < 0.35 else ["main"]
        staff = rng.choice([PEOPLE, [f"E{i}" for i in range(11, 20)], list(range(21, 30))])
        self.staff = {store: staff[3 * i : 3 * i + 3] for i, store in enumerate(self.stores)}
        self.customer = rng.choice(["C{:04}", "{}", "77{:06}"])
        self.numbering = rng.choice(["serial", "serial", "prefixed", "random", "daily"])
        self.day_format = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y"])
        self.scans_each, self.markup = rng.random() < 0.3, rng.choice([1, 1, 1.07])
        self.minutes = rng.choice([30, 90, 240])

    def _price(self, whole):
        return 500 * self.rng.randint(2, 60) if whole else self.rng.randint(30, 1200) / 100

    def receipt(self, number):
        rng, money = self.rng, self.money.format
        self.now += timedelta(seconds=rng.randint(60, 60 * self.minutes))
        self.now += timedelta(hours=12 * (self.now.hour >= 20))
        store = rng.choice(self.stores)
        self.numbers[store, self.now.date()] += 1
        unique = {"prefixed": f"R-{number + 1:05}", "random": f"{rng.getrandbits(40):010x}"}.get(
            self.numbering, 5001 + number
        )
        weights = [1 / (i + 2) for i in range(len(self.range))]
        bought = rng.choices(self.range, weights, k=rng.choice([1, 2, 2, 3, 3, 4, 5, 7]))
        bought = bought if self.scans_each else list(dict.fromkeys(bought))
        counts = rng.choices([1, 2, 3, 4, 6], [12, 4, 2, 1, 1], k=len(bought))
        shared = {
            "receipt": self.numbers[store, self.now.date()] if self.numbering == "daily" else unique,
            "unique receipt": unique,
            "store": store,
            "day": f"{self.now:%Y-%m-%d}",
            "date": f"{self.now:{self.day_format}}",
            "time": f"{self.now:%H:%M:%S}",
            "stamp": f"{self.now:{self.day_format} %H:%M}",
            "customer": self.customer.format(rng.randint(1000, 1040)),
            "cashier": rng.choice(self.staff[store]),
            "payment": rng.choice(["Cash", "Card", "Voucher"]),
            "order total": money(self.markup * sum(n * price for n, (*_, price) in zip(counts, bought, strict=True))),
        }
        return [
            shared
            | {"name": name, "sku": sku, "category": category, "quantity": n, "line number": i}
            | {"price": money(price), "amount": money(n * price), "tax": money(0.07 * n * price)}
            | {"discount": money(0.1 * price * (rng.random() < 0.15))}
            for i, (n, (name, sku, category, price)) in enumerate(zip(counts, bought, strict=True), 1)
        ]
