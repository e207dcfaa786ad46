# shellcheck shell=bash
# Installs packages and builds, for the scripts beside this file.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
build="$root/build"

build_packages=(g++ cmake ninja-build ccache libdeal.ii-dev libgmsh-dev libmuparser-dev
  libboost-program-options-dev nlohmann-json3-dev openmpi-bin)

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! grep -qs '^ID=debian' /etc/os-release; then
    name_missing "$@"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing these Debian packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Elsewhere, programs can be looked for by name; CMake looks for the libraries.
name_missing() {
  local package program missing=()
  for package in "$@"; do
    case "$package" in
      ninja-build) program=ninja ;;
      openmpi-bin) program=mpirun ;;
      g++) program=c++ ;;
      cmake | gmsh | numdiff | clang* | flake8 | mypy | shellcheck) program="$package" ;;
      *) continue ;;
    esac
    command -v "$program" >/dev/null || missing+=("$program")
  done
  if ((${#missing[@]} > 0)); then
    echo "This is not Debian, so please install these yourself: ${missing[*]}" >&2
    echo "On Debian, all that is needed is: $*" >&2
    exit 1
  fi
}

# Debian's two VTK packages exclude each other, and either will do.
need_python_vtk() {
  /usr/bin/python3 -c 'import vtk' 2>/dev/null || need_packages python3-vtk9
}

# Takes options for CMake. Without any, an existing build folder is left as it is.
configure() {
  [[ $# -gt 0 || ! -f "$build/CMakeCache.txt" || ! -f "$build/cmake_install.cmake" ]] || return 0
  local generator=()
  [[ -f "$build/CMakeCache.txt" ]] || generator=(-G Ninja)
  if ! cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >&2; then
    echo "CMake names what is missing above. On Debian it comes with: ${build_packages[*]}" >&2
    exit 1
  fi
}

# Builds the named targets, or all.
compile() {
  cmake --build "$build" --parallel "$(nproc)" ${1:+--target} "$@" >&2
}
