"""The tables of our own tracker."""
