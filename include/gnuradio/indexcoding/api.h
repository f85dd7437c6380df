#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_indexcoding_EXPORTS
#define INDEXCODING_API __GR_ATTR_EXPORT
#else
#define INDEXCODING_API __GR_ATTR_IMPORT
#endif
