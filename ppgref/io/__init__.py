"""The one reader for people's own files. `docs/file-formats.md` gives its rules.

`sessions` sorts files into recordings, and `formats` reads each file as an immutable `Source`.
`recording` then takes three steps, each of which returns something new and changes nothing:

    roles    which columns are the PPG, the signals beside it and the time
    clock    the rate, the start, and the sample that each row stands for
    grid     the signals on even samples, with small holes mended and gaps left open

`arriving` takes the same steps on a stream. `references` reads what a PPG is judged against.
"""
