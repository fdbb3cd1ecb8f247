# shellcheck shell=bash
# Sourced by the other scripts. It prints only to standard error, which leaves
# standard output to the solver.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# nproc heeds taskset, but not every system has it.
jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# Installs those of the given Debian packages that are missing. Elsewhere, CMake says what it lacks.
need() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  # apt fails if another script is using it.
  flock "$root/scripts" "${as_root[@]}" apt-get update -qq >&2
  flock "$root/scripts" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

need_for_solver() { need g++ cmake ninja-build libboost-dev libcli11-dev; }

need_for_tests() {
  need_for_solver
  need libglpk-dev catch2 nlohmann-json3-dev libmpfr-dev libbenchmark-dev libeigen3-dev locales valgrind ccache \
    python3 python3-sympy python3-mpmath z3
}

# configure FOLDER [CMAKE_OPTION...]. A folder that exists keeps its tools, or all would be rebuilt.
configure() {
  local folder=$root/$1 tools=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    if command -v ninja >/dev/null; then tools+=(-G Ninja); fi
    if command -v ccache >/dev/null; then tools+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  fi
  cmake -S "$root" -B "$folder" "${tools[@]}" "$@" >/dev/null
}

# build FOLDER [TARGET]
build() { cmake --build "$root/$1" --parallel "$jobs" --target "${2:-all}" >&2; }

# The same, which shows its progress, and nothing if there is no work.
build_quietly() {
  build "$@" 2>&1 | { grep --line-buffered -vE 'no work to do|Re-checking|Built target' >&2 || true; } || exit 2
}
