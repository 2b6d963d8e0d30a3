# sheaf_test_example(<name> <target> [ARGUMENTS <argument>...] LINES <regex>...)
#
# Runs an example, if it is built, and expects exactly those lines. A database goes in the working
# directory, or at $SHOP_DB.
function(sheaf_test_example name target)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "ARGUMENTS;LINES")
    if(NOT TARGET ${target})
        return()
    endif()
    set(command ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${target}> ${arg_ARGUMENTS})
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
    list(JOIN arg_LINES " / " lines)
    add_test(NAME example_${name}
        COMMAND ${CMAKE_COMMAND} "-DCOMMAND=${command}" -DFOLDER=${folder} "-DEXPECT=${lines}"
            -P ${CMAKE_CURRENT_LIST_DIR}/run.cmake)
    set_tests_properties(example_${name} PROPERTIES ENVIRONMENT SHOP_DB=${folder}/shop.db)
endfunction()

sheaf_test_example(order example_order
    ARGUMENTS ${PROJECT_SOURCE_DIR}/examples/order/order.yaml
    LINES "mail: order A1 is confirmed"
          "A1 has the invoice INV-000001"
          "A2 failed: writes.1.: [^/]*sofa[^/]*"
          "A3 has the invoice INV-000003"
          "A3 is stored, but its mail has to wait"
          "mail: order A3 is confirmed"
          "resumed 1, parked 0"
          "A3 has the delivery invoice INV-000004"
          "orders: 2, lamps left: 8")

# Each invoice has 4 rows of 2 pieces, and the rows' prices go round from 1 to 50.
sheaf_test_example(n_plus_one_1 example_n_plus_one ARGUMENTS invoices.db 1
    LINES "total: 20" "operations: 6" "backend calls: 3")
sheaf_test_example(n_plus_one_25 example_n_plus_one ARGUMENTS invoices.db 25
    LINES "total: 5100" "operations: 126" "backend calls: 3")
sheaf_test_example(n_plus_one_2000 example_n_plus_one ARGUMENTS invoices.db 2000
    LINES "total: 408000" "operations: 10001" "backend calls: 3")

# At most one call for each of the 8 threads.
sheaf_test_example(threaded example_threaded
    LINES "sum: 2686700" "operations: 200" "backend calls: [1-8]")

sheaf_test_example(typed example_typed ARGUMENTS todos.db
    LINES "milk is done"
          "the item .eggs. of .todos. does not fit its type: the field .tags.1..: type must be [^/]*"
          "visits: 3")
