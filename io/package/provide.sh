# shellcheck shell=bash
# For quickstart: gets tools and libraries from apt or, where that cannot be used, from conda-forge into build/.

say() { echo "quickstart: $*" >&2; }

# libraries COLUMN: 2 is for Debian, and 3 for conda-forge.
libraries() { awk -v column="$1" '/^[^#]/ { print $column }' io/package/libraries.txt; }

missing_of() {
  local package
  for package in "$@"; do
    # Any of libcurl's flavours will do, and they exclude each other.
    [[ $package == libcurl4-* ]] && pkg-config --exists libcurl 2>/dev/null && continue
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

# sudo may ask for a password only of someone who is likely to be let in.
can_use_apt() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 1
  ((EUID == 0)) || sudo -n true 2>/dev/null || [[ -t 0 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]]
}

apt_get() {
  local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@")
  ((EUID == 0)) || command=(sudo "${command[@]}")
  "${command[@]}" >/dev/null
}

# need PACKAGE...: by their names in Debian.
need() {
  local missing
  missing=$(missing_of "$@" | xargs)
  [[ -n $missing && $source != conda ]] || return 0
  can_use_apt || { say "apt cannot be used, so this goes on in the hope that you have the like of: $missing" && return; }
  say "installing $missing"
  apt_get update
  # shellcheck disable=SC2086
  apt_get install --no-install-recommends $missing
}

conda_program() {
  command -v micromamba || command -v "${MAMBA_EXE:-}" || command -v mamba || command -v conda || command -v "${CONDA_EXE:-}"
}

say_what_to_do() {
  say "$1, and none of micromamba, mamba and conda is on the PATH."
  say "Get micromamba, which needs no root (https://mamba.readthedocs.io), and run this again; see docs/installing.md."
}

# conda_environment NAME PACKAGE...: makes build/NAME, unless that holds these packages already.
conda_environment() {
  local prefix=$PWD/build/$1 program
  [[ $(cat "$prefix/.packages" 2>/dev/null) == "$prefix ${*:2}" ]] && return
  program=$(conda_program) || { say_what_to_do "this needs packages from conda-forge" && exit 1; }
  say "installing packages from conda-forge into build/$1"
  rm -rf "$prefix"
  # The downloads stay in build/ too, as a home folder on a cluster is small.
  CONDA_PKGS_DIRS=${CONDA_PKGS_DIRS:-$PWD/build/conda-downloads} \
    "$program" create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "${@:2}" >&2
  echo "$prefix ${*:2}" >"$prefix/.packages"
}

# The compiler builds against an old glibc, so that what it makes runs on any Linux of the last ten years.
use_conda_libraries() {
  local machine platform prefix=$PWD/build/conda
  machine=$(uname -m)
  platform=linux-${machine#x86_}
  [[ $(uname) == Linux ]] || { say "only Linux is provided for; docs/installing.md says how to build by hand." && exit 1; }
  # shellcheck disable=SC2046
  conda_environment conda "gxx_$platform=14" "sysroot_$platform=2.17" cmake ninja doctest gmp $(libraries 3)
  # What another environment has set would mix its libraries with these.
  unset CPPFLAGS CXXFLAGS LDFLAGS CMAKE_ARGS CONDA_BUILD_SYSROOT CPATH CPLUS_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH
  export PATH=$prefix/bin:$PATH CXX=$prefix/bin/$machine-conda-linux-gnu-g++ CMAKE_PREFIX_PATH=$prefix
  export PKG_CONFIG_PATH=$prefix/lib/pkgconfig CUTFLOW_PORTABLE=ON
}

# choose_source PACKAGE...: sets $source, by whether these can be had from the system. A tree keeps to its choice.
choose_source() {
  source=${CUTFLOW_LIBRARIES:-}
  if [[ -z $source ]] && grep -qs CUTFLOW_PORTABLE:BOOL=ON build/CMakeCache.txt; then
    source=conda
  elif [[ -z $source ]]; then
    source=system
    [[ -z $(missing_of "$@") ]] || can_use_apt || { conda_program >/dev/null && source=conda; } || source=unknown
  fi
  case $source in
    conda) use_conda_libraries ;;
    system) need "$@" ;;
    unknown) ;; # The libraries may be there under other names.
    *) say "CUTFLOW_LIBRARIES is system or conda, not $source" && exit 2 ;;
  esac
}

# The tests of URLs start these on loopback. They are only unpacked, since installing them would start services.
need_servers() {
  [[ $source == system ]] && can_use_apt || return 0
  need libxrdposix3 libxrdapputils2 libxrdserver3 xrootd-plugins xrootd-server-plugins libpcre2-8-0
  local package
  for package in nginx xrootd-server; do
    PATH=$PATH:/usr/sbin:build/servers/usr/bin:build/servers/usr/sbin command -v "${package%-server}" >/dev/null && continue
    mkdir -p build/servers
    apt_get update
    (cd build/servers && apt-get -qq download "$package" 2>/dev/null && dpkg-deb -x "$package"_*.deb .)
  done
}

need_python() {
  local python=python3
  if [[ $source == conda ]]; then
    conda_environment conda-tools python=3.12 git nginx openssl xz zstd
    export PATH=$PATH:$PWD/build/conda-tools/bin:$PWD/build/conda-tools/sbin
    python=build/conda-tools/bin/python
  fi
  cmp -s tests/requirements.txt build/venv/requirements.txt && return
  say "installing the Python packages of the tests into build/venv"
  "$python" -m venv --clear build/venv
  build/venv/bin/pip install --quiet --disable-pip-version-check --no-compile -r tests/requirements.txt
  cp tests/requirements.txt build/venv/
}
