"""Our tracker's estimates, as arrays."""

from hr_tracker import Stream, Track, track

__all__ = ["Stream", "Track", "track"]
