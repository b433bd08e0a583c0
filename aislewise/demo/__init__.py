"""The demo: Complete Journey till logs on an illustrative supermarket floor."""
