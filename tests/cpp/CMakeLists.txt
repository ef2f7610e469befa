find_path(CATCH2_INCLUDE_DIR catch2/catch.hpp REQUIRED
    DOC "The folder that holds catch2/catch.hpp (version 2)")
set(EXACTLIFT_SANITIZE "" CACHE STRING "Sanitizers for the tests, such as address,undefined")

add_library(test_settings INTERFACE)
target_link_libraries(test_settings INTERFACE exactlift::exactlift)
target_include_directories(test_settings SYSTEM INTERFACE ${CATCH2_INCLUDE_DIR})
if(NOT MSVC)
    target_compile_options(test_settings INTERFACE
        -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Werror)
endif()
if(EXACTLIFT_SANITIZE)
    target_compile_options(test_settings INTERFACE
        -fsanitize=${EXACTLIFT_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    target_link_options(test_settings INTERFACE -fsanitize=${EXACTLIFT_SANITIZE})
endif()

add_executable(unit_tests main.cpp test_lifting.cpp test_packing.cpp test_separation.cpp
    test_search.cpp test_bins.cpp test_fuzzing.cpp fuzz_targets.cpp)
target_link_libraries(unit_tests PRIVATE test_settings)
target_compile_definitions(unit_tests PRIVATE CATCH_CONFIG_FAST_COMPILE
    DEFAULT_DATA="${PROJECT_SOURCE_DIR}/../shared/data")
# Sanitized templates compile slowly, so the tests share one unit, and Catch2's own code goes bare.
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(EXACTLIFT_SANITIZE)
    set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()
foreach(tag search_soak numbers_soak bin_soak presolve_soak split_soak
        profile lifting packing separation search bins threads fuzzing)
    add_test(NAME ${tag} COMMAND unit_tests [${tag}] --warn NoAssertions)
endforeach()

add_executable(soak_slice ${PROJECT_SOURCE_DIR}/bench/soak/soak.cpp)
target_link_libraries(soak_slice PRIVATE test_settings)
add_test(NAME soak COMMAND soak_slice 10000)

add_executable(fuzz_files fuzz_files.cpp)
target_link_libraries(fuzz_files PRIVATE test_settings)
add_test(NAME files COMMAND fuzz_files 5000)

add_executable(example ${PROJECT_SOURCE_DIR}/examples/separate.cpp)
target_link_libraries(example PRIVATE exactlift::exactlift)
add_test(NAME example COMMAND example)
set_tests_properties(example PROPERTIES
    PASS_REGULAR_EXPRESSION "^1 1 1 2 <= 2\n1 x0 1 x1 1 x2 <= 1\n$")

add_executable(search_example ${PROJECT_SOURCE_DIR}/examples/search.cpp)
target_link_libraries(search_example PRIVATE exactlift::exactlift)
add_test(NAME search_example COMMAND search_example)
set_tests_properties(search_example PROPERTIES PASS_REGULAR_EXPRESSION "^optimal 5: 1 0 0 1\n$")
