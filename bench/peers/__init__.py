"""Runs pdd beside other solvers. `bench/run` is the command, and docs/peers.md gives the method."""
