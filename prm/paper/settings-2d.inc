include settings.inc

subsection Discretization
  set Mesh size = 1/20, 1/40, 1/80, 1/160
end

subsection Refinement
  set Maximum cycles = 4
end

subsection Solver
  set Initial Laplacian = 0.5
end
