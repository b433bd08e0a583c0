"""Which column of a log plays which role, judged by headings and by a sample of the values."""
