"""Li's formulation 13, as a second opinion on the dynamic programme. It shares none of its tables."""

from itertools import permutations

import pyomo.environ as pyo

from aislewise.search.highs import run_highs


def best_by_mip(worth, fewest, most, pair):
    """``worth`` is by department and strip."""
    departments, strips = range(len(worth)), range(len(worth[0]))
    model = pyo.ConcreteModel()
    model.on, model.first, model.last = (pyo.Var(departments, strips, domain=pyo.Binary) for _ in range(3))
    joins = [(a, b, t) for a, b in permutations(departments, 2) for t in strips[:-1]]
    model.join = pyo.Var(joins, bounds=(0, 1))
    model.rules = pyo.ConstraintList()
    for t in strips:
        model.rules.add(sum(model.on[d, t] for d in departments) <= 1)
    for d in departments:
        model.rules.add((int(fewest[d]), sum(model.on[d, t] for t in strips), int(most[d])))
        model.rules.add(sum(model.first[d, t] for t in strips) == 1)
        model.rules.add(sum(model.last[d, t] for t in strips) == 1)
        for t in strips:
            carried = model.on[d, t - 1] - model.last[d, t - 1] if t else 0
            model.rules.add(model.on[d, t] == carried + model.first[d, t])
            model.rules.add(model.last[d, t] <= model.on[d, t])
    for a, b, t in joins:
        model.rules.add(model.join[a, b, t] <= model.last[a, t])
        model.rules.add(model.join[a, b, t] <= model.first[b, t + 1])
        model.rules.add(model.join[a, b, t] >= model.last[a, t] + model.first[b, t + 1] - 1)
    revenue = sum(worth[d][t] * model.on[d, t] for d in departments for t in strips)
    adjacency = sum(pair[a][b] * model.join[a, b, t] for a, b, t in joins)
    model.objective = pyo.Objective(expr=revenue + adjacency, sense=pyo.maximize)
    outcome = run_highs(model, 60)
    assert outcome.proved
    return outcome.objective
