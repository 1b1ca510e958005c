"""Can these sign conditions all be met? An exact solution, a proof that there is none, or neither."""
