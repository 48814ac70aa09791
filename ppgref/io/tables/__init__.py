"""Tables as people save them: separators, headers, numbers and clock times in any style."""
