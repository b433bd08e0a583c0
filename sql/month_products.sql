-- One row for each product in a month's parts: its kept lines, and what the log said of it on its last day.
SELECT
    product_key,
    min(product) AS product,
    max((day, name)) FILTER (name IS NOT NULL AND reason IS NULL)[2] AS name,
    max((day, subcategory)) FILTER (subcategory IS NOT NULL AND reason IS NULL)[2] AS subcategory,
    max((day, category)) FILTER (category IS NOT NULL AND reason IS NULL)[2] AS category,
    count(*) FILTER (reason IS NULL) AS lines
FROM read_parquet($files, hive_partitioning = false)
WHERE flaw IS NULL
GROUP BY product_key
ORDER BY product_key
