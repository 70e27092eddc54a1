# Builds the core as the Python extension `cornu._core`. `cornu build` makes the ECU images.
cmake_minimum_required(VERSION 3.18)
project(cornu LANGUAGES C)

option(CORNU_EXTENSION "Build the Python extension, and not only the core's objects" ON)
option(CORNU_WERROR "Treat warnings in the core as errors" OFF)
option(CORNU_SANITIZE "Build the core with AddressSanitizer and UBSan" OFF)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS firmware/core/*.c)
file(GLOB_RECURSE core_headers CONFIGURE_DEPENDS firmware/include/*.h firmware/core/*.h)

# Fused multiply-adds would round differently from one target to the next.
if(MSVC) # clang-cl too
  # The planner's mailbox needs volatile to order memory, which is not the default on ARM.
  set(exact_options /fp:precise /volatile:ms)
  if(CMAKE_C_COMPILER_ID STREQUAL "Clang")
    list(APPEND exact_options /clang:-ffp-contract=off)
  endif()
  set(core_options /std:c11 /utf-8 /W3)
  set(werror_option /WX)
elseif(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  set(exact_options -ffp-contract=off -fno-math-errno)
  set(core_options -std=c99 -O3 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wdouble-promotion
                   -Wmissing-prototypes -Wvla)
  list(APPEND core_options -fno-tree-vectorize) # packing points into vectors slows the planners
  set(werror_option -Werror)
  set(glue_options -O0) # quick to compile
else()
  message(WARNING "Turn off fused multiply-adds in CFLAGS, or results will differ between targets")
endif()
if(CORNU_WERROR)
  list(APPEND core_options ${werror_option})
endif()

if(CORNU_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  list(APPEND core_options -g ${sanitizers})
elseif(CORNU_EXTENSION)
  # Inlining across files takes a tenth off the planning time.
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION LANGUAGES C)
endif()
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_library(core OBJECT ${core_sources})
target_include_directories(core PUBLIC firmware/include firmware/core)
target_compile_options(core PUBLIC ${exact_options} PRIVATE ${core_options})
if(UNIX) # elsewhere the C library has the mathematics
  target_link_libraries(core PUBLIC m)
endif()

if(NOT CORNU_EXTENSION)
  return()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

set(binding ${CMAKE_CURRENT_BINARY_DIR}/binding.c)
add_custom_command(
  OUTPUT ${binding}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/tools/codegen/binding.py
          ${CMAKE_C_COMPILER} ${CMAKE_CURRENT_SOURCE_DIR}/firmware ${binding}
  DEPENDS tools/codegen/binding.py ${core_headers}
  VERBATIM)

Python_add_library(_core MODULE WITH_SOABI ${binding})
target_link_libraries(_core PRIVATE core)
target_link_options(_core PRIVATE ${sanitizers})
set_source_files_properties(${binding} PROPERTIES COMPILE_OPTIONS "${glue_options}")
if(WIN32) # or cffi's code asks for python3.lib, beside the library that CMake links
  target_compile_definitions(_core PRIVATE _CFFI_NO_LIMITED_API)
endif()

install(TARGETS _core DESTINATION cornu)
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(DIRECTORY dbc firmware DESTINATION cornu/bundled)
endif()
