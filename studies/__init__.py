"""What runs the solvers many times: refinement and tolerances."""
