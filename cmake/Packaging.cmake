install(TARGETS spinsketch)
install(FILES resources/spinsketch.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES resources/icons/spinsketch.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(DIRECTORY resources/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/spinsketch)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/spinsketch)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/spinsketch)

# The package is the program. The static library and its headers come with "cmake --install".
set(CPACK_PACKAGE_NAME spinsketch)
set(CPACK_PACKAGE_VENDOR "The Spinsketch maintainers")
set(CPACK_PACKAGE_CONTACT "The Spinsketch maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL program)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A workbench for NMR, MRI and quantum control: Fourier synthesis and optimal\ncontrol, live Bloch simulation, and export to instrument formats.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-dejavu-core") # Loaded at run time, so not found by shlibdeps.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-inter")
include(CPack)
