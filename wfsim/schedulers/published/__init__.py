"""Published algorithms for a deadline or a budget, as baselines."""
