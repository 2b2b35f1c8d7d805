# Copies a library to artifacts/native/RID, where RID is .NET's name for the target platform.
function(falc_ship library)
    if(WIN32)
        set(system win)
    elseif(APPLE)
        set(system osx)
    else()
        set(system linux)
    endif()

    set(processor ${CMAKE_SYSTEM_PROCESSOR})
    if(CMAKE_OSX_ARCHITECTURES)
        set(processor ${CMAKE_OSX_ARCHITECTURES})
    endif()
    if(processor MATCHES "^(x86_64|AMD64)$")
        set(processor x64)
    elseif(processor STREQUAL aarch64)
        set(processor arm64)
    endif()

    set(directory ${PROJECT_SOURCE_DIR}/artifacts/native/${system}-${processor})
    add_custom_target(ship_${library} ALL
        COMMAND ${CMAKE_COMMAND} -E make_directory ${directory}
        COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:${library}> ${directory}
        COMMENT "Updating ${directory}"
        VERBATIM)
endfunction()
