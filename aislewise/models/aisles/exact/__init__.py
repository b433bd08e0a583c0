"""Proofs and bounds for the allocation."""
