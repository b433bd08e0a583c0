"""What `aislewise ui` loads. The deployment is all ours, so assets materialised by hand run in one process too."""

import dagster as dg

from pipelines.garbage import import_for_good

defs = dg.Definitions.merge(
    import_for_good("pipelines.definitions").defs, dg.Definitions(executor=dg.in_process_executor)
)
