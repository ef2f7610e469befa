foreach(program evaluation kernel scaling search_soak soak threads)
    add_executable(${program} ${program}/${program}.cpp)
    target_link_libraries(${program} PRIVATE exactlift::exactlift)
endforeach()
