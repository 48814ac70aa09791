"""`python -m experiments` is `ppgref`."""

from experiments.cli import main

main()
