"""PulseID's tables and figures."""
