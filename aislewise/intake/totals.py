"""Sharing out a receipt's total, for logs that give no money for each line."""

import polars as pl

NOTE = "Only each receipt's total is given, so it is shared among its lines by their units."


class Totals:
    """A total counts once, whether it repeats down its receipt's lines or stands on one."""

    def __init__(self, row_is_basket: bool, decimals: int) -> None:
        self._key, self._decimals = "line" if row_is_basket else "receipt", decimals
        self._counted: list[pl.Series] = []

    def shared(self, lines: pl.DataFrame) -> pl.Series:
        """Each line's part. A receipt that began in an earlier frame has had its total there."""
        key = pl.col(self._key)
        total = pl.col("total").fill_nan(None).first(ignore_nulls=True).over(key)
        if self._counted:
            total = pl.when(key.is_in(pl.concat(self._counted).implode())).then(0.0).otherwise(total)
        is_sold = pl.col("product").is_not_null() & pl.col("marked").is_null() & (pl.col("units") > 0)
        weight = pl.when(is_sold).then("units").otherwise(0.0)
        # Rounding the running sum keeps the parts adding up to the total exactly.
        upto, before = (
            (total * part / weight.sum().over(key)).round(self._decimals)
            for part in (weight.cum_sum().over(key), weight.cum_sum().over(key) - weight)
        )
        parts = lines.select((upto - before).fill_nan(None)).to_series()
        if self._key == "line":
            self._counted.clear()  # a row reaches no further than the next frame
        self._counted.append(lines.filter(pl.col("total").is_not_null())[self._key].unique())
        return parts
