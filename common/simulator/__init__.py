"""A seeded simulator of PPG, acceleration, ECG and arterial pressure, at any sampling rate."""

from common.simulator.population import Population
from common.simulator.signals import Simulated, simulate

__all__ = ["Population", "Simulated", "simulate"]
