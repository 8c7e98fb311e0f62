# Each part uses only parts above it.
edgewave_part(base LIBRARIES MPI::MPI_CXX TBB::tbb fmt::fmt)
edgewave_part(expression USES base LIBRARIES Boost::headers)
edgewave_part(problem USES expression)
edgewave_part(input USES problem LIBRARIES nlohmann_json::nlohmann_json)
edgewave_part(meshfile USES base LIBRARIES gmsh)
edgewave_part(mesh USES problem meshfile LIBRARIES edgewave_dealii)
