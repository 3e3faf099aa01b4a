"""The search on fixed VMs for the makespan, and for the imbalance or a user's own objective."""
