#include "edg/simd/trace_store.h"

#include <algorithm>

#include "edg/simd/face_measure.h"

namespace edgewave::simd {
namespace {

enum class Role { second_side, first_side, given_flux };

FluxWeights<double> weights_for(Role role, const Flux& flux) {
  // With these, flux_correction returns the slot's (v*, -d*) as the flux.
  constexpr FluxWeights<double> take_given{1, 0, 0, -1};
  return role == Role::given_flux ? take_given : interior_weights(flux, role == Role::first_side);
}

}  // namespace

TraceStore::TraceStore(const Problem& problem, const Space& space, const Kernels& kernels,
                       const Tables& tables)
    : kernels_(kernels),
      tables_(tables),
      slot_size_(4 * space.u_modes() / (space.degree() + 1)),
      exchange_(space.mesh(), slot_size_),
      boundary_(problem, space),
      own_conversion_(kernels, tables, space.lanes()),
      waiting_conversion_(kernels, tables, space.lanes()),
      waits_(space.n_batches()) {
  const Flux& flux = problem.discretization.flux;
  link_faces(space, flux);

  std::size_t n_slots = space.n_cells() * space.mesh().faces_per_cell();
  std::vector<Mortar> own;
  std::vector<Mortar> shared;
  for (const Mortar& mortar : find_mortars(space.mesh(), exchange_, n_slots))
    (mortar.is_shared ? shared : own).push_back(mortar);
  for (const Mortar& mortar : shared) {
    if (mortar.cell < space.n_cells()) waits_[space.batch_of(mortar.cell)] = true;
    for (const Mortar::Part& part : mortar.parts)
      if (part.cell && *part.cell < space.n_cells()) waits_[space.batch_of(*part.cell)] = true;
  }
  own_mortars_ = MortarBatches(own, space, flux);
  shared_mortars_ = MortarBatches(shared, space, flux);
  if (!space.mesh().cartesian) list_conversions(space);
  exchange_.close();
  traces_.resize(n_slots * slot_size_);
  const std::size_t n_general = (space.n_batches() - space.n_box_batches()) * space.lanes();
  own_slopes_.resize(n_general * space.mesh().faces_per_cell() * slot_size_ / 2);
}

void TraceStore::link_faces(const Space& space, const Flux& flux) {
  const LocalMesh& mesh = space.mesh();
  const int lanes = space.lanes();
  FaceMeasure measure(space);
  // Few patterns of roles occur, so their weights stay in cache.
  std::map<std::array<Role, 8>, std::uint32_t> patterns;
  for (std::size_t batch = 0; batch < space.n_batches(); ++batch)
    for (int face = 0; face < mesh.faces_per_cell(); ++face) {
      std::array<Role, 8> roles{};
      for (int lane = 0; lane < lanes; ++lane) {
        const std::size_t cell = space.cell_in_lane(batch, lane);
        const FaceLink& link = mesh.link(cell, face);
        const std::uint32_t home = home_slot(mesh, cell, face);
        const bool conforming = link.kind == FaceKind::conforming;
        const bool remote = conforming && link.target >= mesh.n_owned;
        slots_[0].push_back(home);
        slots_[1].push_back(conforming && !remote ? home_slot(mesh, link.target, link.neighbor_face) : home);
        orientations_.push_back(conforming ? link.orientation : 0);
        roles[lane] = !conforming                         ? Role::given_flux
                      : measure.is_first_side(cell, face) ? Role::first_side
                                                          : Role::second_side;
        if (!remote || space.is_spare(batch, lane)) continue;
        exchange_.add(cell, face, link, home, home);
        waits_[batch] = true;
      }
      const auto [pattern, is_new] = patterns.try_emplace(roles, patterns.size());
      weight_index_.push_back(pattern->second);
      if (!is_new) continue;
      using Weights = FluxWeights<double>;
      for (const auto member : {&Weights::v_by_v, &Weights::v_by_d, &Weights::d_by_v, &Weights::d_by_d})
        for (int lane = 0; lane < lanes; ++lane) weights_.push_back(weights_for(roles[lane], flux).*member);
    }
  if (std::all_of(orientations_.begin(), orientations_.end(), [](int turn) { return turn == 0; }))
    orientations_ = {};
}

void TraceStore::list_conversions(const Space& space) {
  const LocalMesh& mesh = space.mesh();
  std::size_t entry = 0;
  for (std::size_t batch = 0; batch < space.n_box_batches(); ++batch)
    for (int face = 0; face < mesh.faces_per_cell(); ++face)
      for (int lane = 0; lane < space.lanes(); ++lane, ++entry) {
        const FaceLink& link = mesh.link(space.cell_in_lane(batch, lane), face);
        const bool meets_box = link.kind == FaceKind::conforming && link.target < mesh.n_owned &&
                               link.orientation == 0 && space.batch_of(link.target) < space.n_box_batches();
        if (meets_box) continue;
        (waits_[batch] ? waiting_conversion_ : own_conversion_)
            .add({slots_[0][entry], slots_[1][entry]}, orientations_.empty() ? 0 : orientations_[entry]);
      }
}

FaceData TraceStore::faces() {
  return {traces_.data(),       slots_[phase_].data(), orientations_.empty() ? nullptr : orientations_.data(),
          weight_index_.data(), weights_.data(),       own_slopes_.data()};
}

void TraceStore::start(double time, StageReport& report) {
  own_conversion_.to_points(1 - phase_, traces_.data());
  waiting_conversion_.to_points(1 - phase_, traces_.data());
  exchange_.start(traces_.data());
  report.supplied_power += boundary_.apply(time, traces_.data());
  report.numerical_power += own_mortars_.apply(kernels_, tables_, traces_.data());
  own_conversion_.to_modes(phase_, traces_.data());
}

void TraceStore::finish(StageReport& report) {
  exchange_.finish(traces_.data());
  report.numerical_power += shared_mortars_.apply(kernels_, tables_, traces_.data());
  waiting_conversion_.to_modes(phase_, traces_.data());
}

}  // namespace edgewave::simd
