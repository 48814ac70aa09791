"""The public data sets: where they are found, and how each is read into `Record`s."""
