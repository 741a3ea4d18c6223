"""The part that runs in the sandbox, beside LinuxCNC, and uses LinuxCNC's Python modules."""
