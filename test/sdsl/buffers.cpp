// sdsl clears a megabyte, element by element, for each file that it opens. This is the one optimized copy of that.
#include <sdsl/int_vector.hpp>

template class sdsl::int_vector_buffer<0>;
template class sdsl::int_vector_buffer<8>;
