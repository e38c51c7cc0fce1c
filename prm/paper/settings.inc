# The paper's method: linear simplices, its stopping rule and warm start, no acceleration.
# Each cycle solves on one mesh of its tables.

subsection Discretization
  set Cells = simplex
end

subsection Refinement
  set Strategy        = global
  set Target accuracy = 0
end

subsection Solver
  set Acceleration   = none
  set Stopping rule  = published
  set Tolerance      = 1e-6
  set Poisson solver = direct
end

subsection Published settings
  set Zeta 1     = 0.99
  set Zeta 2     = 0.9
  set Warm start = true
end

subsection Output
  set Iterates = final
end
