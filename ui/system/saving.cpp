#include "ui/system/saving.h"

#include "core/io/scene_file.h"
#include "ui/system/files.h"

#include <QDateTime>
#include <QFileInfo>

namespace innerpath {
namespace {

Scene sceneOfItsKind(std::string_view bytes, const QString& path) {
    SceneOrigin origin;
    Scene scene = sceneOf(bytes, path, origin);
    if (origin.content != kindOf(path)) {
        throw FileError(std::string("it begins like ") +
                        (origin.content == FileKind::Scene ? "a scene" : "an .nl file") + ", not like a problem");
    }
    return scene;
}

} // namespace

session::FileVersion lookAt(const QString& path, const session::FileVersion& known) {
    const QFileInfo file(path);
    if (!file.exists()) {
        return {};
    }
    // This stands in for the bytes where they cannot be read.
    session::FileVersion version{"modified at " + std::to_string(file.lastModified().toMSecsSinceEpoch())};
    try {
        const std::string bytes = file.isFile() ? readBytes(path) : throw FileError("it is not a regular file");
        version.fingerprint = fingerprintOf(bytes);
        if (version.fingerprint == known.fingerprint) {
            return known;
        }
        Scene scene = sceneOfItsKind(bytes, path);
        if (std::ranges::any_of(scene.text, [](char byte) { return static_cast<unsigned char>(byte) < '\t'; })) {
            throw FileError("it is not text");
        }
        version.scene = std::make_shared<const Scene>(std::move(scene));
    } catch (const FileError& error) {
        version.error = error.located(file.fileName().toStdString());
    }
    return version;
}

std::string bytesToSave(const Scene& scene, const QString& path) {
    const FileKind kind = kindOf(path);
    if (kind != FileKind::Problem && kind != FileKind::Scene) {
        throw FileError("with this ending it would not open as a problem; let the name end in .nlp");
    }
    std::string bytes = kind == FileKind::Scene ? writeScene(scene) : scene.text;
    try {
        if (std::ssize(bytes) > largestScene) {
            throw FileError("it is larger than " + std::to_string(largestScene >> 20U) + " MB; remove a long log");
        }
        static_cast<void>(sceneOfItsKind(bytes, path));
    } catch (const FileError& error) {
        throw FileError(std::string("not saved, since it would not open again: ") + error.what());
    }
    return bytes;
}

} // namespace innerpath
