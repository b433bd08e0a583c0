-- The baskets that hold each pair of items, for pairs in at least $fewest.
-- `holds` has a row for each item and each block of up to 256 baskets that has it, with one bit for each basket.
SELECT
    a.item AS a,
    b.item AS b,
    sum(
        bit_count(a.bits_0 & b.bits_0)::INTEGER + bit_count(a.bits_1 & b.bits_1)
        + bit_count(a.bits_2 & b.bits_2) + bit_count(a.bits_3 & b.bits_3)
    )::BIGINT AS baskets
FROM holds AS a
JOIN holds AS b ON a.block = b.block AND a.item < b.item
GROUP BY ALL
HAVING baskets >= $fewest
LIMIT $most
