#include "bindings.h"

#include "planning/axis_search.h"

using namespace gr::indexcoding::planning;

//! Levels, then each stream's flow, row and stage, then who cancels each stage.
using plain_axis =
    std::tuple<std::vector<float>, std::vector<std::array<int, 3>>, std::vector<int>>;

static void bind_planning(py::module_& module)
{
    using members = std::vector<int>;
    py::class_<axis_search> search(module, "axis_search");
    search.def(py::init([](const std::vector<double>& snr_db,
                           const std::vector<std::pair<members, members>>& given,
                           std::vector<float> rates, float ample, float peak) {
        std::vector<audience::flow> flows;
        for (const auto& [needers, knowers] : given)
            flows.push_back({needers, knowers});
        return new axis_search(snr_db, flows, {rates, ample, peak});
    }));
    search.def("anneal", [](axis_search& self, const plain_axis& start, std::vector<double> prices,
                            double work, double heat, uint64_t seed) {
        axis begun{std::make_shared<labelled_pam>(std::get<0>(start)), {}};
        const std::vector<int>& cancelled_by = std::get<2>(start);
        std::copy_n(cancelled_by.begin(), std::min<int>(cancelled_by.size(), most_stages),
                    begun.cancelled_by.begin());
        for (const auto& [flow, row, stage] : std::get<1>(start))
            begun.streams.push_back({flow, row, stage});
        const auto found = [&] {
            const py::gil_scoped_release unlocked;
            return self.anneal(begun, prices, work, heat, seed);
        }();
        std::vector<std::array<int, 3>> streams;
        for (const stream& each : found.best.streams)
            streams.push_back({each.flow, each.row, each.stage});
        return py::make_tuple(found.best.pam->levels(), streams, found.best.cancelled_by,
                              found.best.information, found.worth);
    });
}

static const binding part(bind_planning);
