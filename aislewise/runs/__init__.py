"""One store's way from the warehouse to a proposal. The Dagster assets call these stages one by one."""
