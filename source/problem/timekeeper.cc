#include <maeig/problem/timekeeper.h>

namespace maeig
{
template <int dim>
double Timekeeper<dim>::lap()
{
  const double start = std::exchange(booked.total, earlier_seconds + clock.seconds());
  return booked.total - start;
}

template <int dim>
void Timekeeper<dim>::book_setup()
{
  booked.setup += lap();
}

template <int dim>
void Timekeeper<dim>::book_input(const double seconds)
{
  earlier_seconds += seconds;
  booked.total += seconds;
  booked.setup += seconds;
}

template <int dim>
void Timekeeper<dim>::book_solve(const Scheme<dim> &scheme)
{
  const double meshing = scheme.meshing_seconds() - booked_meshing;
  const double solving = lap() - meshing;
  booked_meshing += meshing;
  booked.setup += meshing;
  booked.solve += solving;
  progress.cycles.back().seconds += solving;
}

template <int dim>
void Timekeeper<dim>::book_proof()
{
  booked.solve += lap();
}

template <int dim>
void Timekeeper<dim>::start_run(RunObserver<dim> &run_output)
{
  output = &run_output;
  booked.output += lap();
}

template <int dim>
void Timekeeper<dim>::after_step(const RunState<dim> &state, const Step &step, const bool is_last)
{
  book_solve(state.scheme);
  output->after_step(state, step, is_last);
  booked.output += lap();
}

template <int dim>
void Timekeeper<dim>::after_estimate(const RunState<dim> &state)
{
  book_solve(state.scheme);
  output->after_estimate(state);
}

template <int dim>
void Timekeeper<dim>::after_cycle(const RunState<dim> &state)
{
  output->after_cycle(state);
  booked.output += lap();
}

template <int dim>
void Timekeeper<dim>::after_new_cells(const RunState<dim> &state)
{
  booked_meshing = 0;
  book_setup();
  output->after_new_cells(state);
}

template <int dim>
void Timekeeper<dim>::after_run(const RunState<dim> &state)
{
  output->after_run(state);
  booked.output += lap();
}

template <int dim>
void Timekeeper<dim>::after_proof(const Proof<dim> &found)
{
  book_proof();
  output->after_proof(found);
  booked.output += lap();
}

template class Timekeeper<2>;
template class Timekeeper<3>;
} // namespace maeig
