"""One made-up set of sales, written with the headings and habits of real exports."""

import random
from datetime import datetime, timedelta
from typing import NamedTuple

from tests.intake.exports import delimited

RANGE = [
    *(("Green tea", "Drinks", 2.4), ("Oat milk", "Drinks", 1.85), ("Cola 330ml", "Drinks", 1.1)),
    *(("Rye bread", "Bakery", 3.2), ("Scone", "Bakery", 1.75), ("Bagel", "Bakery", 0.95)),
    *(("Fig jam", "Pantry", 4.35), ("Honey", "Pantry", 6.5), ("Rice 1kg", "Pantry", 2.15)),
]


class Item(NamedTuple):
    number: int
    name: str
    group: str
    price: float
    units: int

    @property
    def amount(self):
        return f"{self.price * self.units:.2f}"


class Sale(NamedTuple):
    number: int
    time: datetime
    shop: int
    customer: int
    items: list[Item]
    is_cancelled: bool

    @property
    def total(self):
        return f"{sum(item.price * item.units for item in self.items):.2f}"


def made_up_sales(seed=0, count=40):
    rng, time, sales = random.Random(seed), datetime(2025, 3, 13, 9), []
    for number in range(count):
        time += timedelta(minutes=rng.randint(5, 200), seconds=rng.randrange(60))
        chosen = rng.sample(range(len(RANGE)), rng.choice([1, 1, 2, 3, 3, 5]))
        items = [Item(i, *RANGE[i], rng.choice([1, 1, 1, 2, 3])) for i in chosen]
        sales.append(Sale(number, time, rng.randrange(2), rng.randrange(15), items, number % 13 == 5))
    return sales


class Form(NamedTuple):
    content: bytes
    stores: tuple[str, ...] = ("main",)
    marks_cancelled: bool = False
    has_dates: bool = True
    has_money: bool = True

    def truth(self, sales):
        sales = [sale for sale in sales if not (sale.is_cancelled and self.marks_cancelled)]
        days = [f"{sale.time:%Y-%m-%d}" if self.has_dates else None for sale in sales]
        return {
            "baskets": len(sales),
            "products": len({item.name for sale in sales for item in sale.items}),
            "stores": sorted(self.stores),
            "first_day": days[0],
            "last_day": days[-1],
            "sales": round(sum(float(sale.total) for sale in sales), 2) if self.has_money else None,
        }


def by_line(header, sales, row, **dialect):
    rows = [row(sale, item, place) for sale in sales for place, item in enumerate(sale.items, 1)]
    return delimited([header.split(","), *rows], **dialect)


def by_sale(header, sales, row):
    return delimited([header.split(","), *map(row, sales)])


SHOPS = ("Quay", "Hill Street")


def _loyverse(s):
    till = [f"POS {s.shop + 1}", SHOPS[s.shop], "Owner", "", ""]
    return [f"{s.time:%d/%m/%Y %H:%M}", f"{s.shop + 1}-{1000 + s.number}", "Sale"], till


def loyverse_items(sales):
    def row(s, i, _):
        (receipt, till), cost = _loyverse(s), round(0.6 * float(i.amount), 2)
        money = [i.amount, "0.00", i.amount, cost, round(float(i.amount) - cost, 2), "0.00"]
        product = [i.group, 10000 + i.number, i.name, "", "", f"{i.units}.000"]
        return [*receipt, *product, *money, "Dine in", *till, "", "Cancelled" if s.is_cancelled else "Closed"]

    header = (
        "Date,Receipt number,Receipt type,Category,SKU,Item,Variant,Modifiers applied,Quantity,Gross sales,Discounts,"
        "Net sales,Cost of goods,Gross profit,Taxes,Dining option,POS,Store,Cashier name,Customer name,"
        "Customer contacts,Comment,Status"
    )
    return Form(by_line(header, sales[::-1], row), SHOPS, marks_cancelled=True)


def loyverse_receipts(sales):
    def row(s):
        (receipt, till), cost = _loyverse(s), round(0.6 * float(s.total), 2)
        money = [s.total, "0.00", s.total, "0.00", s.total, cost, round(float(s.total) - cost, 2), "Cash"]
        items = ", ".join(f"{i.units} x {i.name}" for i in s.items)
        return [*receipt, *money, items, "Dine in", *till, "Cancelled" if s.is_cancelled else "Closed"]

    header = (
        "Date,Receipt number,Receipt type,Gross sales,Discounts,Net sales,Taxes,Total collected,Cost of goods,"
        "Gross profit,Payment type,Description,Dining option,POS,Store,Cashier name,Customer name,Customer contacts,"
        "Status"
    )
    return Form(by_sale(header, sales[::-1], row), SHOPS, marks_cancelled=True)


def dunnhumby(sales):
    """Sorted by product, with the date as a number."""

    def row(s, i):
        when = [f"{s.time:%Y%W}", f"{s.time:%Y%m%d}", s.time.isoweekday(), s.time.hour]
        levels = [f"PRD09{i.number:05}", f"CL{i.number // 2:05}", f"DEP{i.number // 3:05}", "G00001", "D00001"]
        customer = [f"CUST{s.customer:010}", "MM", "YF"] if s.customer % 4 else ["", "", ""]
        basket = [994100100000000 + 37 * s.number, "SML"[len(s.items) // 2], "MM", "Top Up", "Fresh"]
        return [*when, i.units, i.amount, *levels, *customer, *basket, f"STORE0000{s.shop + 1}", "LS", f"E0{s.shop}"]

    header = (
        "SHOP_WEEK,SHOP_DATE,SHOP_WEEKDAY,SHOP_HOUR,QUANTITY,SPEND,PROD_CODE,PROD_CODE_10,PROD_CODE_20,PROD_CODE_30,"
        "PROD_CODE_40,CUST_CODE,CUST_PRICE_SENSITIVITY,CUST_LIFESTAGE,BASKET_ID,BASKET_SIZE,BASKET_PRICE_SENSITIVITY,"
        "BASKET_TYPE,BASKET_DOMINANT_MISSION,STORE_CODE,STORE_FORMAT,STORE_REGION"
    )
    rows = sorted((row(sale, item) for sale in sales for item in sale.items), key=lambda cells: cells[6])
    return Form(delimited([header.split(","), *rows]), ("STORE00001", "STORE00002"))


def classic_models(sales):
    """Sorted by product, with a list price beside the price paid."""

    def row(s, i, place):
        when = [f"{s.time.month}/{s.time.day}/{s.time.year} 0:00", "Cancelled" if s.is_cancelled else "Shipped", 1, 3]
        product = [2025, i.group, round(i.price * 1.2), f"S10_{1600 + 7 * i.number}"]
        customer = [f"Firm {'ABCDEFGHIJKLMNO'[s.customer]} Ltd", 5550100 + s.customer, f"{s.customer} High Road", ""]
        place_of = [["Lyon", "", 69001, "France", "EMEA"], ["Reno", "NV", 89501, "USA", "NA"]][s.customer % 2]
        return [10100 + s.number, i.units, i.price, place, i.amount, *when, *product, *customer, *place_of, "Lee", "Jo"]

    header = (
        "ORDERNUMBER,QUANTITYORDERED,PRICEEACH,ORDERLINENUMBER,SALES,ORDERDATE,STATUS,QTR_ID,MONTH_ID,YEAR_ID,"
        "PRODUCTLINE,MSRP,PRODUCTCODE,CUSTOMERNAME,PHONE,ADDRESSLINE1,ADDRESSLINE2,CITY,STATE,POSTALCODE,COUNTRY,"
        "TERRITORY,CONTACTLASTNAME,CONTACTFIRSTNAME,DEALSIZE"
    )
    rows = [[*row(sale, item, place), "Small"] for sale in sales for place, item in enumerate(sale.items, 1)]
    return Form(delimited([header.split(","), *sorted(rows, key=lambda cells: cells[12])]), marks_cancelled=True)


def etsy(sales):
    """A transaction is one line of an order."""

    def row(s, i, place):
        money = [i.units, i.price, "", "", "0.00", "0.00", "4.90" if place == 1 else "0", "0", i.amount, "EUR"]
        ids = [4100000000 + 10 * s.number + place, 880000000 + 131 * i.number]
        paid = [f"{s.time:%m/%d/%Y}", f"{s.time + timedelta(2):%m/%d/%Y}"]
        ship = [f"Buyer {s.customer}", f"{s.customer} High Road", "", "Lyon", "", "69001", "France"]
        order = [3300000000 + 53 * s.number, "", "online", "listing", "online_cc", "", "", "0", ""]
        return [f"{s.time:%m/%d/%y}", i.name, f"buyer{s.customer}", *money, *ids, *paid, *ship, *order]

    header = (
        "Sale Date,Item Name,Buyer,Quantity,Price,Coupon Code,Coupon Details,Discount Amount,Shipping Discount,"
        "Order Shipping,Order Sales Tax,Item Total,Currency,Transaction ID,Listing ID,Date Paid,Date Shipped,Ship Name,"
        "Ship Address1,Ship Address2,Ship City,Ship State,Ship Zipcode,Ship Country,Order ID,Variations,Order Type,"
        "Listings Type,Payment Type,InPerson Discount,InPerson Location,VAT Paid by Buyer,SKU"
    )
    return Form(by_line(header, sales[::-1], row))


def amazon(sales):
    """``item-price`` is the line's amount."""

    def row(s, i, _):
        when = [f"{time:%Y-%m-%dT%H:%M:%S}+00:00" for time in (s.time, s.time + timedelta(days=1.3))]
        status = "Cancelled" if s.is_cancelled else "Shipped"
        order = [f"302-{s.number * 7919 % 10**7:07}-{s.number:07}", "", *when, status, "Amazon", "Amazon.de", "", ""]
        product = ["Standard", i.name, f"AB-{i.number:03}", f"B0X{i.number:07}", status]
        money = [0, "", "", ""] if s.is_cancelled else [i.units, "EUR", i.amount, round(float(i.amount) / 6, 2)]
        return [*order, *product, *money, "", "", "", "", "", "", ["Bonn", "Kiel"][s.customer % 2], "", "53111", "DE"]

    header = (
        "amazon-order-id,merchant-order-id,purchase-date,last-updated-date,order-status,fulfillment-channel,"
        "sales-channel,order-channel,url,ship-service-level,product-name,sku,asin,item-status,quantity,currency,"
        "item-price,item-tax,shipping-price,shipping-tax,gift-wrap-price,gift-wrap-tax,item-promotion-discount,"
        "ship-promotion-discount,ship-city,ship-state,ship-postal-code,ship-country"
    )
    return Form(by_line(header, sales, row, delimiter="\t"), marks_cancelled=True)


def olist(sales):
    """A row for each unit, and no date but the one to ship by."""

    def code(number):
        return f"{random.Random(number).getrandbits(128):032x}"

    rows = [
        [code(s.number), place, code(-i.number - 100), code(i.number // 3 + 900), s.time, i.price, "8.72"]
        for s in sales
        for place, i in enumerate((item for item in s.items for _ in range(item.units)), 1)
    ]
    header = "order_id,order_item_id,product_id,seller_id,shipping_limit_date,price,freight_value"
    return Form(delimited([header.split(","), *sorted(rows)]))


def quantium(sales):
    """Spreadsheet day numbers, and abbreviations."""

    def row(s, i, _):
        receipt = [(s.time - datetime(1899, 12, 30)).days, s.shop + 1, 1000 * s.shop + 1000 + s.customer, s.number + 1]
        return [*receipt, i.number + 1, i.name, i.units, i.amount]

    header = "DATE,STORE_NBR,LYLTY_CARD_NBR,TXN_ID,PROD_NBR,PROD_NAME,PROD_QTY,TOT_SALES"
    return Form(by_line(header, sorted(sales, key=lambda sale: (sale.shop, sale.customer)), row), ("1", "2"))


def counted_baskets(sales):
    """The number of items, and then a column for each."""
    rows = [[len(s.items), *(i.name for i in s.items), *[""] * (8 - len(s.items))] for s in sales]
    return Form(delimited([["Item(s)", *(f"Item {i}" for i in range(1, 9))], *rows]), has_dates=False, has_money=False)


def python_lists(sales):
    """The total is headed as a cost."""

    def row(s):
        basket = [[i.name for i in s.items], sum(i.units for i in s.items), s.total, ["Cash", "Debit Card"][s.shop]]
        others = ["Boston", "Supermarket", s.number % 2 == 0, "Student", "Spring", "None"]
        return [1000000000 + s.number, s.time, f"Customer {s.customer}", *basket, *others]

    header = (
        "Transaction_ID,Date,Customer_Name,Product,Total_Items,Total_Cost,Payment_Method,City,Store_Type,"
        "Discount_Applied,Customer_Category,Season,Promotion"
    )
    return Form(by_sale(header, sales, row))


REAL_FORMS = [
    *(loyverse_items, loyverse_receipts, dunnhumby, classic_models, etsy),
    *(amazon, olist, quantium, counted_baskets, python_lists),
]
