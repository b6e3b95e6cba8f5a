#pragma once

namespace innerpath {

/// glibc keeps what each thread has freed for that thread alone. This hands it back to the system.
void returnFreedMemory();

} // namespace innerpath
