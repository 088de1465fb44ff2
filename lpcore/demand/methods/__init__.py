"""The ways from a bill to typical days. Each keeps the contract in `base`."""
