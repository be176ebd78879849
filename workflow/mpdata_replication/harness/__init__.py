"""Launching, progress, locks, digests and provenance."""
