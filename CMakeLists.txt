# Builds the core as the Python extension `cornu._core`. `cornu build` makes the ECU images.
cmake_minimum_required(VERSION 3.18)
project(cornu LANGUAGES C)

option(CORNU_WERROR "Treat warnings in the core as errors" OFF)
option(CORNU_SANITIZE "Build the core with AddressSanitizer and UBSan" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS firmware/core/*.c)
file(GLOB_RECURSE core_headers CONFIGURE_DEPENDS firmware/include/*.h firmware/core/*.h)

set(binding ${CMAKE_CURRENT_BINARY_DIR}/binding.c)
add_custom_command(
  OUTPUT ${binding}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/tools/codegen/binding.py
          ${CMAKE_C_COMPILER} ${CMAKE_CURRENT_SOURCE_DIR}/firmware ${binding}
  DEPENDS tools/codegen/binding.py ${core_headers})

Python_add_library(_core MODULE WITH_SOABI ${binding} ${core_sources})
target_include_directories(_core PRIVATE firmware/include firmware/core)
target_link_libraries(_core PRIVATE m)
set_target_properties(_core PROPERTIES C_VISIBILITY_PRESET hidden)

# Fused multiply-adds would round differently from one target to the next.
target_compile_options(_core PRIVATE -ffp-contract=off -fno-math-errno)

set(core_options -std=c99 -O3 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion
                 -Wmissing-prototypes -Wvla)
if(CORNU_WERROR)
  list(APPEND core_options -Werror)
endif()
if(CORNU_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  list(APPEND core_options -g ${sanitizers})
  target_link_options(_core PRIVATE ${sanitizers})
else()
  # Inlining across files takes a tenth off the planning time.
  include(CheckIPOSupported)
  check_ipo_supported(RESULT can_inline LANGUAGES C)
  set_target_properties(_core PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${can_inline})
endif()
set_source_files_properties(${core_sources} PROPERTIES COMPILE_OPTIONS "${core_options}")
set_source_files_properties(${binding} PROPERTIES COMPILE_OPTIONS -O0) # glue: quick to compile

install(TARGETS _core DESTINATION cornu)
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY dbc firmware DESTINATION cornu/bundled)
endif()
