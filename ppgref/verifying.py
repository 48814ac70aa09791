"""PulseID for one person."""

from pulseid.personal import enroll, verify

__all__ = ["enroll", "verify"]
