"""The room, and where a department can stand in it."""
