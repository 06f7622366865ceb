# With PYTHONPATH=build/python, the checkout is a package. The program finds it there too, for the files that it leaves
# to Python, and needs no compiled module for those.
set(package "${PROJECT_BINARY_DIR}/python/cutflow")
file(MAKE_DIRECTORY "${package}")
file(GLOB parts CONFIGURE_DEPENDS io/python/cutflow/*.py* io/python/cutflow/plots io/python/cutflow/bridge)
foreach(part ${parts} "${PROJECT_SOURCE_DIR}/cards/examples")
  get_filename_component(name "${part}" NAME)
  file(CREATE_LINK "${part}" "${package}/${name}" SYMBOLIC)
endforeach()
