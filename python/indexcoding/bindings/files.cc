#include "bindings.h"

#include "report_queue.h"

using namespace gr::indexcoding;

namespace
{

using queue_ptr = std::shared_ptr<report_queue>;

link_message make_message(uint64_t length,
                          std::string_view digest,
                          std::string path,
                          std::string_view bytes,
                          std::string name)
{
    link_message message{
        {length, {}}, std::move(path), {bytes.begin(), bytes.end()}, std::move(name)};
    if (digest.size() != message.label.digest.size())
        throw std::invalid_argument("a digest has 12 bytes");
    std::copy(digest.begin(), digest.end(), message.label.digest.begin());
    return message;
}

template <class Design>
frame_receiver::sptr file_receiver(const Design& design,
                                   const std::string& receiver,
                                   std::vector<link_message> known,
                                   int samples_per_symbol,
                                   const queue_ptr& queue)
{
    return frame_receiver::make(design, receiver, std::move(known), samples_per_symbol,
                                report_queue::feeder(queue), [queue] { queue->note_stop(); });
}

template <class Design>
frame_receiver::sptr test_receiver(const Design& design,
                                   const std::string& receiver,
                                   int samples_per_symbol,
                                   const queue_ptr& queue)
{
    return frame_receiver::make_test(design, receiver, samples_per_symbol,
                                     report_queue::feeder(queue), [queue] { queue->note_end(); });
}

void bind_files(py::module_& module)
{
    py::class_<link_message>(module, "link_message").def(py::init(&make_message));
    py::class_<announcement>(module, "announcement")
        .def_readonly("message", &announcement::message)
        .def_readonly("contradicts_known", &announcement::contradicts_known)
        .def_property_readonly("name", [](const announcement& a) { return py::bytes(a.name); })
        .def_property_readonly("identity", [](const announcement& a) {
            const auto& [length, digest] = a.identity;
            return py::make_tuple(length, py::bytes(std::string(digest.begin(), digest.end())));
        });
    py::class_<report_queue, queue_ptr>(module, "report_queue")
        .def(py::init())
        .def_static("bell", [] { return reinterpret_cast<uintptr_t>(report_queue::bell()); })
        .def("answer", &report_queue::answer)
        .def("is_closed", &report_queue::is_closed)
        .def("take", &report_queue::take)
        .def("done", &report_queue::done)
        .def("close", &report_queue::close);
    module.def("file_receiver", &file_receiver<design>);
    module.def("file_receiver", &file_receiver<schedule>);
    module.def("test_receiver", &test_receiver<design>);
    module.def("test_receiver", &test_receiver<schedule>);
}

const binding part(bind_files);

} // namespace
