# What the scripts share. Sourced, not run.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${PLCP_EM_BUILD_DIR:-$root/build}

build_packages=(g++ cmake make libsdsl-dev libdivsufsort-dev libcli11-dev nlohmann-json3-dev zlib1g-dev
  liblzma-dev libbz2-dev libzstd-dev)
test_packages=(libgtest-dev libseqan3-dev libbenchmark-dev pkg-config git jq python3 python3-numpy bedtools zstd)

# install PACKAGE...: installs those that are missing; one of another architecture is NAME:ARCH.
# Without Debian's tools, CMake will say what it lacks.
install() {
  command -v dpkg-query >/dev/null || return 0
  local package name missing=() as_root=()
  for package; do
    [[ $package == *:* ]] && name=$package || name=$package:$(dpkg --print-architecture)
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" "$package:all" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  for package in "${missing[@]}"; do
    [[ $package != *:* ]] || "${as_root[@]}" dpkg --add-architecture "${package#*:}"
  done
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure [CMAKE_OPTION...], then compile [TARGET...]
configure() {
  cmake -S "$root" -B "$build" --log-level=WARNING "$@" >/dev/null
}
compile() {
  cmake --build "$build" --parallel "$(nproc)" ${1:+--target "$@"} >&2
}
