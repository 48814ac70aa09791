"""The time of each beat, found with the tracker as a guide. `finding.py` shows the steps."""
