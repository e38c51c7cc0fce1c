include settings.inc

set Dimension = 3

subsection Discretization
  set Mesh size = 1/16, 1/24, 1/32
end

subsection Refinement
  set Maximum cycles = 3
end

subsection Solver
  set Initial Laplacian = 0.25
end
