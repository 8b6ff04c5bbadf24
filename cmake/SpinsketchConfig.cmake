include("${CMAKE_CURRENT_LIST_DIR}/SpinsketchDependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/SpinsketchTargets.cmake")
