"""What the searches of all models share: budgets, cooling, compiled kernels, fronts and HiGHS."""
