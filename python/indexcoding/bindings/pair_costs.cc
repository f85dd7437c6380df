#include "bindings.h"

#include "planning/pair_costs.h"

using namespace gr::indexcoding::planning;

using array = const py::buffer&;

static size_t size_of(array any)
{
    return any.request().size;
}

template <class T>
static std::vector<T> copied(array from, size_t count)
{
    const T* const first = items<const T>(from, count);
    return {first, first + count};
}

static words words_under(size_t limit, array from, size_t count)
{
    words all = copied<intptr_t>(from, count);
    if (std::any_of(all.begin(), all.end(), [=](size_t word) { return word >= limit; }))
        throw std::invalid_argument("a codeword or a point is out of range");
    return all;
}

// search/labellings allocates the results.
static void bind_pair_costs(py::module_& module)
{
    py::class_<pair_costs> costs(module, "pair_costs");
    costs.def(py::init([](size_t size, array levels, array table) {
        return pair_costs(size, copied<int16_t>(levels, size * size),
                          copied<int64_t>(table, size_of(table)));
    }));
    costs.def_property_readonly("differences", &pair_costs::differences);
    costs.def("of_words", [](const pair_costs& self, array places, array asked, array out) {
        const size_t size = self.size(), count = size_of(out);
        self.of_words(words_under(size, places, size), words_under(size, asked, count),
                      items<int64_t>(out, count));
    });
    costs.def("of_exchanges", [](const pair_costs& self, array places, array subspace, array firsts,
                                 array shifts, array out) {
        const size_t size = self.size(), count = size_of(out);
        self.of_exchanges(words_under(size, places, size),
                          words_under(size, subspace, size_of(subspace)),
                          words_under(size, firsts, count), words_under(size, shifts, count),
                          items<int64_t>(out, count));
    });
    module.def(
        "price_basis_changes", [](array table, array kinds, array source, array shifts, array out) {
            const size_t size = size_of(source), count = size_of(shifts);
            if (!size || size & (size - 1))
                throw std::invalid_argument("the codewords must be a power of two");
            price_basis_changes(items<const int64_t>(table, size_of(table)),
                                words_under(size_of(table) / size, kinds, size),
                                words_under(size, source, size), words_under(size, shifts, count),
                                items<int64_t>(out, size * count));
        });
}

static const binding part(bind_pair_costs);
