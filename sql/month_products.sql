-- One row for each product in a month's parts: one of its spellings, and its kept lines.
-- `Tally` in aislewise/intake/spellings.py must give the same for a new month.
SELECT product_key, min(product) AS product, count(*) - count(reason) AS lines
FROM read_parquet($files, hive_partitioning = false)
GROUP BY product_key
