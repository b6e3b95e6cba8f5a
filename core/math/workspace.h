#pragma once

#include "core/math/types.h"

#include <memory>
#include <mutex>

namespace innerpath {

/// Borrows a T that an earlier user has returned, with its vectors still allocated. A basin map or a drag solves one
/// small problem many times, and would otherwise spend a fifth of its time in malloc. The T holds old values, so each
/// must be written before it is read.
template <typename T>
class Workspace {
public:
    /// `size` counts variables and constraints. A large T is not kept, since it would hold much memory and save little.
    explicit Workspace(Index size) : m_isKept(size <= maxKeptSize) {
        if (m_isKept) {
            const std::scoped_lock lock(spares().mutex);
            if (!spares().values.empty()) {
                m_value = std::move(spares().values.back());
                spares().values.pop_back();
                return;
            }
            spares().values.reserve(++spares().created); // so that the destructor cannot throw
        }
        m_value = std::make_unique<T>();
    }
    ~Workspace() {
        if (m_isKept) {
            const std::scoped_lock lock(spares().mutex);
            spares().values.push_back(std::move(m_value));
        }
    }
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    [[nodiscard]] T& operator*() const { return *m_value; }
    [[nodiscard]] T* operator->() const { return m_value.get(); }

private:
    static constexpr Index maxKeptSize = 40;

    struct Spares {
        std::mutex mutex;
        std::vector<std::unique_ptr<T>> values;
        std::size_t created = 0;
    };
    /// Never destroyed, since a thread may still solve while the program ends.
    static Spares& spares() {
        static auto* const all = new Spares;
        return *all;
    }

    bool m_isKept;
    std::unique_ptr<T> m_value;
};

} // namespace innerpath
