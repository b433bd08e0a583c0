"""Changing a workspace's files for a planner: atomically, with comments kept, and never over another's edit."""
