"""From a model's scalar Python to machine code that advances many runs at once."""
