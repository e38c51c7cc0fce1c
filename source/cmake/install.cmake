include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/maeig)
set_target_properties(maeig PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS maeig)
install(TARGETS maeig_library EXPORT maeig_targets)
install(EXPORT maeig_targets NAMESPACE maeig:: FILE maeigTargets.cmake DESTINATION ${package_directory})
write_basic_package_version_file(maeigConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES source/cmake/maeigConfig.cmake source/cmake/dependencies.cmake
              ${PROJECT_BINARY_DIR}/maeigConfigVersion.cmake
        DESTINATION ${package_directory})

# Only the public headers, so that no program can come to depend on another.
install(FILES include/maeig/maeig.h include/maeig/errors.h include/maeig/parameters.h
              include/maeig/result.h include/maeig/sample.h include/maeig/version.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/maeig)
install(PROGRAMS source/scripts/maeig-plot source/scripts/maeig-check TYPE BIN)
install(FILES source/scripts/paraview_view.py DESTINATION ${CMAKE_INSTALL_DATADIR}/maeig)
install(PROGRAMS source/scripts/best_shape.py DESTINATION ${CMAKE_INSTALL_DATADIR}/maeig)
install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/maeig)
install(DIRECTORY doc TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The maeig maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Open MPI reads its help and component files even in a run without a launcher.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3, python3-numpy, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdeal.ii-dev, libmumps-dev, libqhull-dev, libopenblas0-serial | libopenblas0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh, python3-scipy, python3-mpi4py")
include(CPack)
