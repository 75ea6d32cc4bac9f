"""Static analysis: the controls, the size of a step, and limit points."""
