"""What Dagster loads. AISLEWISE_WORKSPACE names the workspace; by default it is the working folder."""

import os
from pathlib import Path

from pipelines.graph import definitions_for
from pipelines.instance import WORKSPACE_VARIABLE

defs = definitions_for(Path(os.environ.get(WORKSPACE_VARIABLE, ".")).resolve())
