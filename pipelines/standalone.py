"""What `aislewise ui` loads. The deployment is all ours, so assets materialised by hand run in one process too."""

import dagster as dg

from pipelines import definitions

defs = dg.Definitions.merge(definitions.defs, dg.Definitions(executor=dg.in_process_executor))
