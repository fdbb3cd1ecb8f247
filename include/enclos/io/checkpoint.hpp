// Search states as files. docs/checkpoints.md gives the format.
#pragma once

#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include <enclos/io/checkpoint/fingerprint.hpp>
#include <enclos/io/checkpoint/records.hpp>
#include <enclos/io/checkpoint/replace_file.hpp>

namespace enclos {

/// The file is no checkpoint, is damaged, or belongs to another model or a later version.
class CheckpointError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

namespace detail {

inline constexpr std::string_view checkpoint_magic = "enclos checkpoint\n";

/// In place of the version: the letters "optimize".
inline constexpr std::uint64_t optimisation_mark = 0x657A696D6974706F;

/// Adds the magic, the version, the fingerprint and the checksum.
inline std::string seal_checkpoint(std::string_view body, const Problem& problem,
                                   std::uint64_t version = checkpoint_version) {
    Encoder wire;
    wire.bytes = checkpoint_magic;
    wire.word(version);
    wire.word(fingerprint(problem));
    wire.bytes += body;
    wire.word(checksum(wire.bytes));
    return std::move(wire.bytes);
}

inline std::string encode_checkpoint(const SearchState& state, const Problem& problem) {
    if (state.variable_count != problem.variable_count())
        throw std::invalid_argument("the state to save belongs to another problem");
    Encoder wire(problem.variable_count());
    transfer_state(wire, state);
    return seal_checkpoint(wire.bytes, problem);
}

/// Checks the magic and the checksum, and has `read` take all that follows the version.
inline void unseal_checkpoint(std::string_view bytes, const Problem& problem,
                              const std::string& name, FunctionRef<void(Decoder&)> read) {
    constexpr std::size_t word = 8;
    if (!bytes.starts_with(checkpoint_magic))
        throw CheckpointError(name + " is not a checkpoint, or its start is damaged");
    try {
        const RoundingGuard guard;
        const std::string_view sealed = bytes.substr(0, bytes.size() - word);
        Decoder::require(sealed.size() >= checkpoint_magic.size(), "it ends too soon");
        Decoder::require(Decoder(bytes.substr(sealed.size())).word() == checksum(sealed),
                         "its checksum is wrong");
        Decoder wire(sealed.substr(checkpoint_magic.size()), problem.variable_count());
        wire.version = wire.word();
        read(wire);
        wire.require_end();
    } catch (const MalformedBytes& error) {
        throw CheckpointError("the checkpoint " + name + " is damaged: " + error.what());
    }
}

inline void require_version(const std::string& name, std::uint64_t version, std::uint64_t latest) {
    if (version > 0 && version <= latest) return;
    throw CheckpointError(name + " is a checkpoint of version " + std::to_string(version) +
                          ", and this enclos reads versions 1 to " + std::to_string(latest));
}

inline void require_model(const std::string& name, std::uint64_t print, const Problem& problem) {
    if (print != fingerprint(problem))
        throw CheckpointError(name + " is the checkpoint of another model");
}

inline SearchState decode_checkpoint(std::string_view bytes, const Problem& problem,
                                     const std::string& name) {
    SearchState state;
    state.variable_count = problem.variable_count();
    unseal_checkpoint(bytes, problem, name, [&](Decoder& wire) {
        if (wire.version == optimisation_mark)
            throw CheckpointError(name + " is the checkpoint of optimize, not of solve");
        require_version(name, wire.version, checkpoint_version);
        require_model(name, wire.word(), problem);
        transfer_state(wire, state);
    });
    return state;
}

/// It reads no further into a file that does not start as a checkpoint, nor if `start_only`.
inline std::string read_checkpoint_file(const std::string& path, bool start_only = false) {
    errno = 0;
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::string block(1 << 16, '\0');
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
        bytes.append(block, 0, static_cast<std::size_t>(file.gcount()));
        if (start_only || !bytes.starts_with(checkpoint_magic)) return bytes;
    }
    if (!file.eof()) throw std::system_error(errno, std::generic_category(), "cannot read " + path);
    return bytes;
}

/// Whether there is a checkpoint at this path. Throws if there is anything else but an empty file,
/// since a slip of the hand must not cost a model.
inline bool holds_checkpoint(const std::string& path) {
    const files::Type type = files::type_of(path);
    if (type == files::Type::absent) return false;
    if (type == files::Type::regular) {
        const std::string start = read_checkpoint_file(path, true);
        if (start.empty() || start.starts_with(checkpoint_magic)) return !start.empty();
    }
    throw CheckpointError(path + " exists and is not a checkpoint, so it is not replaced");
}

}  // namespace detail

/// In one step: if it throws, or the machine stops, the previous checkpoint is still there.
/// Throws std::system_error, or CheckpointError rather than replace a file of another kind.
inline void save_checkpoint(const std::string& path, const Problem& problem,
                            const SearchState& state) {
    detail::holds_checkpoint(path);
    detail::replace_file(path, detail::encode_checkpoint(state, problem));
}

/// Throws CheckpointError or std::system_error.
inline SearchState load_checkpoint(const std::string& path, const Problem& problem) {
    return detail::decode_checkpoint(detail::read_checkpoint_file(path), problem, path);
}

}  // namespace enclos
