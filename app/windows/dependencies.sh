#!/usr/bin/env bash
# Builds the libraries for Windows into FOLDER/prefix, once. Usage: dependencies.sh FOLDER
# INNERPATH_SOURCES may name a folder that already has the archives. The others come from Debian's mirror.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$1
prefix=$work/prefix

# fetch_archive PACKAGE SUITE FILE: leaves the mirror's archives of that package in $work/archives.
fetch_archive() {
  local apt=$work/apt mirror
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  mkdir -p "$apt/lists/partial"
  printf "deb-src $mirror %s main\n" bookworm trixie >"$apt/sources.list"
  local options=(-q -o "Dir::Etc::SourceList=$apt/sources.list" -o Dir::Etc::SourceParts=- -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt")
  (cd "$work/archives" && apt-get "${options[@]}" update && apt-get "${options[@]}" source --download-only "$1/$2") ||
    { echo "$3 could not be fetched. Put it in a folder, and name that in INNERPATH_SOURCES." >&2; exit 2; }
}

# unpack PACKAGE SUITE FILE SHA256 [FOLDER]: into $work/sources, by default under the package's name.
unpack() {
  local folder=$work/sources/${5-$1}
  [[ -d $folder ]] && return
  local archive=${INNERPATH_SOURCES-}/$3
  [[ -f $archive ]] || archive=$work/archives/$3
  [[ -f $archive ]] || fetch_archive "$@"
  sha256sum --check --quiet <<<"$4  $archive"
  mkdir -p "$folder.part"
  tar -xf "$archive" --strip-components=1 -C "$folder.part"
  mv "$folder.part" "$folder"
}

# install_library NAME SOURCE [FLAG]...: again, from nothing, only if the flags or the toolchain have changed.
install_library() {
  local stamp=$work/$1.done recipe
  recipe="${*:3} $(cksum <"$here/toolchain.cmake")"
  if [[ -f $stamp ]]; then
    [[ $(<"$stamp") != "$recipe" ]] || return 0
    rm -rf "${work:?}/$1" "$stamp"
  fi
  cmake -S "$2" -B "$work/$1" -G Ninja -DCMAKE_TOOLCHAIN_FILE="$here/toolchain.cmake" -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE="-O2 -DNDEBUG" -DBUILD_SHARED_LIBS=OFF "${@:3}"
  cmake --build "$work/$1" --parallel "$(nproc)"
  cmake --install "$work/$1" >/dev/null
  echo "$recipe" >"$stamp"
}

mkdir -p "$work/archives"
unpack qt6-base bookworm qt6-base_6.4.2+dfsg.orig.tar.xz 4f14b89a9463a540fd84a6718b8519a2297119b454ef547721015a9e9019ae9e
unpack qcustomplot bookworm qcustomplot_2.1.0+dfsg1.orig.tar.gz b633167e3d4352ea5aa66bb7d51f7db43b82558cdab9231823ae8af338ab22d4
unpack qcustomplot bookworm qcustomplot_2.1.0+dfsg1-3.1.debian.tar.xz d176bc930aae1f5e3152fa55a6488c21791db4efc0fcc243998aedee1338ce4c qcustomplot/debian
unpack muparser bookworm muparser_2.3.3.orig.tar.gz 91d26d8274ae9cd9c776ee58250aeddc6b574f369eafd03b25045b858a2b8177
unpack qt6-svg trixie qt6-svg_6.8.2.orig.tar.xz aa2579f21ca66d19cbcf31d87e9067e07932635d36869c8239d4decd0a9dc1fa
unpack cgif trixie cgif_0.5.0.orig.tar.gz d6cb312c7da2c6c9f310811aa3658120c0316ba130c48a012e7baf3698920fe9

install_library qt "$work/sources/qt6-base" -DQT_BUILD_EXAMPLES=OFF -DQT_BUILD_TESTS=OFF -DINPUT_opengl=no \
  -DFEATURE_{network,sql,dbus,xml,concurrent,tabletevent,vulkan,pkg_config,direct2d,directwrite,jpeg,mdiarea,wizard,optimize_full}=OFF
install_library muparser "$work/sources/muparser" -DENABLE_SAMPLES=OFF -DENABLE_OPENMP=OFF -DBUILD_TESTING=OFF

# Debian's patch lets Qt 6's moc read the header.
grep -q Q_NAMESPACE "$work/sources/qcustomplot/qcustomplot.h" ||
  patch -d "$work/sources/qcustomplot" -p1 --binary -i debian/patches/02_fix_header_build.patch
install_library others "$here/libraries" -DSOURCES="$work/sources" \
  -DRECIPE_CHECKSUM="$(cksum <"$here/libraries/CMakeLists.txt")" --no-warn-unused-cli

# These two are headers alone, so the system's own serve.
mkdir -p "$prefix/share/cmake"
ln -sfn /usr/include/{eigen3,nlohmann} -t "$prefix/include"
cp -ru /usr/share/eigen3 "$prefix/share"
cp -ru /usr/share/cmake/nlohmann_json "$prefix/share/cmake"
