"""The planner's workbench: a web application over a workspace's own files. Every rule is the library's."""
