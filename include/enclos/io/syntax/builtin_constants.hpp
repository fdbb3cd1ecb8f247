// A model may define a name such as Pi itself. An earlier use of it then means something else.
#pragma once

#include <string_view>
#include <unordered_map>

#include <enclos/io/source.hpp>

namespace enclos::detail {

class BuiltinConstants {
public:
    /// The name, at its place, is read as a built-in constant.
    void use(std::string_view name) { first_uses_.try_emplace(name, name); }

    /// The model now defines this name.
    void warn_if_used(const Source& source, std::string_view name) const {
        const auto used = first_uses_.find(name);
        if (used == first_uses_.end()) return;
        source.warn(used->second, "this is the built-in constant, since the model's own " +
                                      in_quotes(name) + " is not visible here");
    }

private:
    std::unordered_map<std::string_view, std::string_view> first_uses_;
};

}  // namespace enclos::detail
