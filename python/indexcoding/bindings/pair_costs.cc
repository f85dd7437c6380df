#include "bindings.h"

#include "planning/pair_costs.h"

using namespace gr::indexcoding::planning;

template <class T>
static std::vector<T> copied(const py::buffer& array)
{
    const size_t count = array.request().size;
    const T* const first = items<const T>(array, count);
    return {first, first + count};
}

static words words_under(size_t limit, const py::buffer& array)
{
    words all = copied<intptr_t>(array);
    if (std::any_of(all.begin(), all.end(), [=](size_t word) { return word >= limit; }))
        throw std::invalid_argument("a codeword or a point is out of range");
    return all;
}

// search/labellings allocates the results.
static void bind_pair_costs(py::module_& module)
{
    using array = const py::buffer&;
    py::class_<pair_costs>(module, "pair_costs")
        .def(py::init([](size_t size, array levels, array costs) {
            return pair_costs(size, copied<int16_t>(levels), copied<int64_t>(costs));
        }))
        .def_property_readonly("differences", &pair_costs::differences)
        .def("of_words",
             [](const pair_costs& self, array places, array asked, array out) {
                 const words all = words_under(self.size(), asked);
                 self.of_words(words_under(self.size(), places), all,
                               items<int64_t>(out, all.size()));
             })
        .def("of_exchanges", [](const pair_costs& self, array places, array subspace, array firsts,
                                array shifts, array out) {
            const auto read = [&](array from) { return words_under(self.size(), from); };
            const words moves = read(shifts);
            self.of_exchanges(read(places), read(subspace), read(firsts), moves,
                              items<int64_t>(out, moves.size()));
        });
    module.def("price_basis_changes",
               [](array table, array kinds, array source, array shifts, array out) {
                   const size_t size = source.request().size, cells = table.request().size;
                   const words moves = words_under(size, shifts);
                   price_basis_changes(items<const int64_t>(table, cells),
                                       words_under(cells / size, kinds), words_under(size, source),
                                       moves, items<int64_t>(out, size * moves.size()));
               });
}

static const binding part(bind_pair_costs);
