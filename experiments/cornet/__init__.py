"""CorNET's tables and figures."""
