"""PP-Net's tables and figures."""
