"""Made-up chains whose true lift is known."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from aislewise.lift import Change

START = date(2023, 1, 2)
WEEKDAYS = np.array([0.8, 0.8, 0.9, 1.0, 1.3, 1.7, 0.5])


def day(week, days=0):
    return START + timedelta(7 * week + days)


def chain_sales(stores=30, weeks=40, seed=0, noise=0.02, categories=0, lost=0.0):
    """Daily rows. Stores have their own size, weekdays, share in two seasons, lasting shocks and noise."""
    random, days = np.random.default_rng(seed), np.arange(7 * weeks)
    angles = days / 364 * 2 * np.pi + seed  # each seed begins in another season
    seasons = np.array([np.sin(angles), np.cos(2 * angles)])
    shocks = random.normal(0, noise / 4, (stores, weeks))
    for week in range(1, weeks):
        shocks[:, week] += 0.7 * shocks[:, week - 1]
    weekdays = np.log(WEEKDAYS) + random.normal(0, 0.15, (stores, 7))
    logs = random.normal(8, 0.5, (stores, 1)) + weekdays[:, days % 7] + random.normal(0, 0.1, len(days))
    logs += random.normal(0.1, noise, (stores, 2)) @ seasons + shocks[:, days // 7]
    logs += random.normal(0, noise, logs.shape)
    store, offset = np.indices(logs.shape).reshape(2, -1)
    frame = pl.DataFrame({"store": store + 1, "day": np.datetime64(START) + offset, "sales": np.exp(logs).ravel()})
    frame = frame.cast({"store": pl.String}).filter(random.random(frame.height) >= lost)
    if categories:
        frame = frame.join(pl.DataFrame({"category": [f"c{i}" for i in range(categories)]}), how="cross")
        frame = frame.with_columns(pl.col("sales") * random.lognormal(0, noise, frame.height) / categories)
    return frame


def changes_of(stores, first_day, **more):
    return [Change(store=str(store), first_day=first_day, **more) for store in stores]


def rows_of(stores, first=date.min, end=date.max):
    return pl.col("store").is_in([str(store) for store in stores]) & pl.col("day").is_between(first, end, "left")


def scaled(frame, where, factor):
    return frame.with_columns(sales=pl.when(where).then(pl.col("sales") * factor).otherwise("sales"))


def planted(frame, changes, lift):
    for change in changes:
        frame = scaled(frame, rows_of([change.store], change.first_day, change.end_day or date.max), 1 + lift)
    return frame
