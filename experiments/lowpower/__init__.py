"""The low-power poster's tables and figures."""
