cmake_minimum_required(VERSION 3.20)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(exactlift VERSION ${version} LANGUAGES CXX)

option(EXACTLIFT_TESTS "Build the C++ tests and examples" OFF)
option(EXACTLIFT_BENCH "Build the C++ benchmarks" OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(GNUInstallDirs)
find_package(Threads REQUIRED)

add_library(exactlift INTERFACE)
add_library(exactlift::exactlift ALIAS exactlift)
target_compile_features(exactlift INTERFACE cxx_std_20)
target_link_libraries(exactlift INTERFACE Threads::Threads)
target_include_directories(exactlift INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

if(SKBUILD)
    find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
    find_package(pybind11 CONFIG REQUIRED)
    # NO_EXTRAS: link-time optimisation costs build time and gains nothing over headers.
    pybind11_add_module(_core NO_EXTRAS cpp/bindings/module.cpp cpp/bindings/lifting.cpp
        cpp/bindings/separation.cpp cpp/bindings/search.cpp cpp/bindings/explain.cpp
        cpp/bindings/osi.cpp)
    target_link_libraries(_core PRIVATE exactlift::exactlift)
    pybind11_add_module(_parser NO_EXTRAS cpp/files/module.cpp)
    target_compile_features(_parser PRIVATE cxx_std_20)
    install(TARGETS _core _parser DESTINATION exactlift)
    install(DIRECTORY cpp/include DESTINATION exactlift)
else()
    include(CMakePackageConfigHelpers)
    set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/exactlift)
    write_basic_package_version_file(exactliftConfigVersion.cmake
        COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
    install(TARGETS exactlift EXPORT exactliftTargets)
    install(EXPORT exactliftTargets NAMESPACE exactlift:: DESTINATION ${config_dir})
    install(FILES cpp/exactliftConfig.cmake ${PROJECT_BINARY_DIR}/exactliftConfigVersion.cmake
        DESTINATION ${config_dir})
    install(DIRECTORY cpp/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endif()

if(EXACTLIFT_TESTS)
    enable_testing()
    add_subdirectory(tests/cpp)
endif()
if(EXACTLIFT_BENCH)
    add_subdirectory(bench)
endif()
