"""Self-contained HTML reports and the downloads beside them."""
