"""The compiled loops of `Counts`."""

from aislewise.arrays import Ints, u64
from aislewise.search.compiled import lean_kernel


@lean_kernel
def list_items(starts: Ints, codes: Ints, last_basket: Ints, singles: Ints, basket: Ints, item: Ints) -> int:
    """Lists each basket's items once, adds them to ``singles``, and returns the length of the list.

    Basket ``b`` has ``codes[starts[b]:starts[b + 1]]``. ``last_basket`` starts as -1 for each item.
    """
    count = 0
    for own in range(len(starts) - 1):
        for row in range(starts[own], starts[own + 1]):
            code = u64(codes[u64(row)])
            is_new = last_basket[code] != own
            basket[u64(count)], item[u64(count)], last_basket[code] = own, code, own
            singles[code] += is_new
            count += is_new
    return count


@lean_kernel
def count_pairs(basket: Ints, item: Ints, both: Ints) -> None:
    """Adds each pair of items in a basket to ``both``, on either side of its diagonal."""
    first = 0
    for i in range(len(item)):
        if basket[i] != basket[first]:
            first = i
        partners = both[u64(item[i])]
        for j in range(first, i):
            partners[u64(item[u64(j)])] += 1
