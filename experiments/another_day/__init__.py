"""Both biometric networks on later days, which neither paper tests."""
