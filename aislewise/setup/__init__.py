"""Making a new workspace from exports."""
