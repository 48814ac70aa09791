"""Print a worker's variables for `env`, so that a cluster computes what a local run does."""

from common.backend import DEFAULTS, WORKER

print(*(f"{name}={value}" for name, value in (DEFAULTS | WORKER).items()))
