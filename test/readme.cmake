# The README shows docs/examples/readme.cpp, which the tests compile and run.
file(READ ${ROOT}/README.md readme)
file(READ ${ROOT}/docs/examples/readme.cpp example)
string(FIND "${readme}" "```cpp\n${example}```" position)
if(position EQUAL -1)
  message(FATAL_ERROR "README.md does not show docs/examples/readme.cpp as it is")
endif()
