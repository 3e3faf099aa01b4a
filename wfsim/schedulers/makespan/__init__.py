"""The search on fixed VMs for what neither money nor energy enters: above all, the makespan."""
