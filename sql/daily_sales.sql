-- One row for each part in $files, day and category, from the kept lines that have an amount.
-- `catalogue` gives each product's category as a number. A product that it lacks has category -1.
SELECT
    lines.file_index::BIGINT AS part,
    lines.day - DATE '1970-01-01' AS day,
    coalesce(catalogue.category, -1) AS category,
    round(sum(lines.sales), $decimals) AS sales
FROM read_parquet($files, hive_partitioning = false) AS lines
LEFT JOIN catalogue USING (product_key)
WHERE lines.reason IS NULL AND lines.day IS NOT NULL AND lines.sales IS NOT NULL
GROUP BY 1, 2, 3
