// The entry points of the reader of .nl files.
#pragma once

#include <enclos/io/ampl/model_builder.hpp>
#include <enclos/io/ampl/plain_counts.hpp>
#include <enclos/io/ampl_reader.hpp>

namespace enclos::detail::ampl {

ENCLOS_INLINE Model read_model(std::string_view bytes, const ReadOptions& options,
                               const Request& request) {
    const auto warn = [&options](const std::string& cause) {
        if (options.on_warning) options.on_warning(options.name + ": warning: " + cause);
    };
    // A file with another number of names is left from another model.
    const auto names = [&warn](const std::string& text, std::size_t count, std::size_t spare,
                               const char* extension) {
        std::vector<std::string> lines = lines_of(text, count + spare);
        if (lines.empty() || lines.size() == count || lines.size() == count + spare) return lines;
        warn(std::string("the ") + extension + " file is ignored, since it does not hold " +
             std::to_string(count) + " names");
        return std::vector<std::string>();
    };
    Scanner in(bytes, options);
    Header header = read_header(in);
    const std::size_t rows = header.constraints + header.logical_constraints + header.objectives;
    const Segments file(in, header, names(request.rows, rows, 0, ".row"));
    allow_for_plain_counts(header, file);

    const std::size_t objective =
        request.objective.value_or(std::min<std::size_t>(header.objectives, 1));
    if (objective > header.objectives) {
        throw std::invalid_argument("there is no objective " + std::to_string(objective) +
                                    ": the model has " + std::to_string(header.objectives));
    }
    if (!request.objective && header.objectives > 1)
        warn("only the first of " + std::to_string(header.objectives) + " objectives is used");
    return ModelBuilder(in, header, file)
        .build(names(request.columns, header.variables, header.defined_variables, ".col"),
               objective);
}

ENCLOS_INLINE std::string stub_of(const std::string& path) {
    return lowercase(path).ends_with(".nl") ? path.substr(0, path.size() - 3) : path;
}

ENCLOS_INLINE Request names_beside(const std::string& path) {
    const auto contents = [stub = stub_of(path)](const char* extension) {
        std::ifstream file(stub + extension, std::ios::binary);
        try {
            return file ? read_all(file, stub + extension) : std::string();
        } catch (const std::system_error&) {
            return std::string();
        }
    };
    return {.columns = contents(".col"), .rows = contents(".row")};
}

}  // namespace enclos::detail::ampl
