"""Running batches of simulations through a compiled kernel."""
