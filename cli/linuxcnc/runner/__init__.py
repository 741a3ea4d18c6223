"""Runs a user's LinuxCNC configuration on a simulated machine. docs/architecture.md has the plan."""
