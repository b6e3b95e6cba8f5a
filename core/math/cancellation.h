#pragma once

#include <atomic>
#include <memory>

// In place of std::stop_token, which older versions of libc++ lack.
namespace innerpath {

/// Long computations poll this and give up early. A default token never asks for that.
class CancelToken {
public:
    CancelToken() = default;
    explicit CancelToken(std::shared_ptr<const std::atomic<bool>> flag) : m_flag(std::move(flag)) {}

    [[nodiscard]] bool isCancelled() const { return m_flag && *m_flag; }

private:
    std::shared_ptr<const std::atomic<bool>> m_flag;
};

class CancelSource {
public:
    [[nodiscard]] CancelToken token() const { return CancelToken(m_flag); }
    void cancel() { *m_flag = true; }

private:
    std::shared_ptr<std::atomic<bool>> m_flag = std::make_shared<std::atomic<bool>>(false);
};

} // namespace innerpath
