# cmake -DCOMMAND=<program;argument...> -DFOLDER=<path> -DEXPECT=<regex> -P run.cmake
#
# Runs an example in a new, empty folder. It must succeed, and its whole output must match, with
# " / " for each line's end.
file(REMOVE_RECURSE ${FOLDER})
file(MAKE_DIRECTORY ${FOLDER})
execute_process(COMMAND ${COMMAND} WORKING_DIRECTORY ${FOLDER}
    OUTPUT_VARIABLE output OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE status)
file(REMOVE_RECURSE ${FOLDER})

string(REPLACE "\n" " / " output "${output}")
if(NOT status EQUAL 0 OR NOT output MATCHES "^${EXPECT}$")
    message(FATAL_ERROR "status: ${status}\noutput: ${output}\nexpected: ${EXPECT}")
endif()
