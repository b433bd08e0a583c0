-- The baskets that hold each pair of items, for pairs in at least $fewest.
-- `entries` has one row for each basket and item in it, and only items that are themselves in $fewest baskets.
SELECT a.item AS a, b.item AS b, count(*) AS baskets
FROM entries AS a
JOIN entries AS b ON a.basket = b.basket AND a.item < b.item
GROUP BY ALL
HAVING count(*) >= $fewest
