#!/usr/bin/env bash
# Builds, tests, installs and packages dgfast.
set -euo pipefail

usage() {
  cat <<'END'
usage: ./build.sh                 build bin/dgfast
       ./build.sh run ARGS...     build it and run it
       ./build.sh test [ARGS...]  run the Go and the Python tests; ARGS go to `go test`
       ./build.sh mpi             build bin/dgfast-mpi, and install Open MPI if it is missing
       ./build.sh library [DIR]   build libdgfast.so, its header and the command into DIR (default bin)
       ./build.sh wheel           make a Python wheel in dist/ that needs no system library
       ./build.sh install         install under PREFIX (default /usr/local), within DESTDIR
       ./build.sh package         make dist/dgfast_VERSION_ARCH.deb
       ./build.sh peers [PKG...]  install the benchmark's outside solvers, and these too, into bin/peers
       ./build.sh deps [PKG...]   install the system packages, and these Debian ones too
END
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

say() { echo "build.sh: $*" >&2; }

die() {
  say "$@"
  exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

# apt_install installs those of the named Debian packages that are missing.
apt_install() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  local advice="run: sudo apt-get update && sudo apt-get install ${missing[*]}"
  [[ -z ${DGFAST_NO_INSTALL:-} ]] || die "system packages are missing; $advice"
  if ((EUID != 0)); then
    if ! have sudo || ! { sudo -n true 2>/dev/null || [[ -t 0 ]]; }; then
      die "system packages are missing; $advice"
    fi
    as_root=(sudo)
  fi
  say "installing system packages: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || say "the package lists could not all be updated"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    >&2 </dev/null || die "the installation failed; $advice"
}

# METIS and AMD have no pkg-config file on most systems, so the compiler is asked.
orderings_present() {
  local flags
  read -ra flags <<<"${CGO_CPPFLAGS:-} ${CGO_CFLAGS:-}"
  printf '#include <metis.h>\n#include <suitesparse/amd.h>\n' | "${CXX:-g++}" "${flags[@]}" -E -x c++ - >/dev/null 2>&1
}

libraries_present() { have "${CXX:-g++}" && have pkg-config && pkg-config --exists clp openblas && orderings_present; }

deps() {
  if have brew; then # Homebrew keeps OpenBLAS off the search path
    PKG_CONFIG_PATH="$(brew --prefix openblas)/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"
    CGO_CPPFLAGS="${CGO_CPPFLAGS:-} -I$(brew --prefix)/include"
    CGO_LDFLAGS="${CGO_LDFLAGS:-} -L$(brew --prefix)/lib"
    export PKG_CONFIG_PATH CGO_CPPFLAGS CGO_LDFLAGS
  fi
  have go || PATH+=:/usr/local/go/bin # sudo drops it from the path
  have go || die "Go is missing. Any Go from 1.21 on fetches the version that it needs; run one of
  Ubuntu 24.04, Debian 13:  sudo apt-get install golang-go
  Fedora:                   sudo dnf install golang
  Homebrew:                 brew install go"
  libraries_present && return
  if have apt-get; then
    apt_install g++ pkg-config coinor-libclp-dev libopenblas-dev libmetis-dev libsuitesparse-dev
    libraries_present || die "CLP, OpenBLAS, METIS or AMD cannot be found; check PKG_CONFIG_PATH and CGO_CPPFLAGS"
    return
  fi
  die "a C++ compiler, pkg-config, CLP, OpenBLAS, METIS or AMD is missing; run one of
  Debian, Ubuntu:  sudo apt-get install g++ pkg-config coinor-libclp-dev libopenblas-dev libmetis-dev libsuitesparse-dev
  Fedora:          sudo dnf install gcc-c++ pkgconf-pkg-config coin-or-Clp-devel openblas-devel metis-devel suitesparse-devel
  Homebrew:        brew install pkgconf clp openblas metis suite-sparse"
}

# The number of commits orders the builds between two releases.
version() {
  local release
  release=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/pyproject.toml")
  if [[ -e $root/.git ]] && git -C "$root" rev-parse HEAD >/dev/null 2>&1; then
    release+="+$(git -C "$root" rev-list --count HEAD).g$(git -C "$root" rev-parse --short HEAD)"
  fi
  echo "$release"
}

# compile takes an output, a package under cmd, and further flags for `go build`.
compile() {
  CGO_ENABLED=1 go build -C "$root" -buildvcs=false -ldflags "-X main.version=$(version) ${DGFAST_LDFLAGS:-}" "${@:3}" -o "$1" "./cmd/$2"
}

build() {
  deps
  compile bin/dgfast dgfast
}

mpi_present() { have mpirun && pkg-config --exists ompi-c; }

mpi() {
  build
  if ! mpi_present && have apt-get; then apt_install libopenmpi-dev openmpi-bin; fi
  mpi_present || die "Open MPI is missing; run one of
  Fedora:    sudo dnf install openmpi-devel && module load mpi
  Homebrew:  brew install open-mpi"
  compile bin/dgfast-mpi dgfast-mpi -tags mpi
}

# build_commands builds what is to be installed, and lists it in `commands`. Whoever has built
# dgfast-mpi gets it too, built again so that the two are of one version.
build_commands() {
  build
  commands=(dgfast)
  [[ -e $root/bin/dgfast-mpi ]] || return 0
  if mpi_present; then
    compile bin/dgfast-mpi dgfast-mpi -tags mpi
    commands+=(dgfast-mpi)
  else
    say "dgfast-mpi is left out, since mpirun or pkg-config's ompi-c cannot be found"
  fi
}

library() {
  deps
  mkdir -p "$1"
  local folder
  folder=$(cd "$1" && pwd)
  compile "$folder/dgfast" dgfast
  compile "$folder/libdgfast.so" libdgfast -buildmode=c-shared
  rm -f "$folder/libdgfast.h" # cgo's own, which has no documentation
  cp "$root/cmd/libdgfast/dgfast.h" "$folder/"
}

# environment makes a virtual environment under bin, and hands the other arguments to `pip install`.
environment() {
  if have apt-get && ! python3 -c 'import ensurepip' 2>/dev/null; then apt_install python3-venv; fi
  [[ -x $root/bin/$1/bin/pip ]] || python3 -m venv "$root/bin/$1"
  "$root/bin/$1/bin/pip" install -q --disable-pip-version-check "${@:2}"
}

wheel() {
  deps
  environment wheel-tools auditwheel patchelf
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  PATH=$root/bin/wheel-tools/bin:$PATH
  DGFAST_BUNDLES=yes pip wheel -q --disable-pip-version-check --no-deps -w "$work" "$root"
  rm -f "$root"/dist/dgfast-*.whl
  auditwheel repair -w "$root/dist" "$work"/*.whl 2>"$work/log" || die "$(cat "$work/log")"
  ls "$root"/dist/dgfast-*.whl
}

# place copies the built commands, the completions and the manual under a prefix.
place() {
  local prefix=$1 zsh_functions=$2 shell file
  if ! mkdir -p "$prefix"/{bin,share/doc/dgfast} 2>/dev/null || [[ ! -w $prefix/bin ]]; then
    die "cannot write under $prefix; use sudo, or PREFIX=\$HOME/.local"
  fi
  install -m 755 "${commands[@]/#/$root/bin/}" "$prefix/bin/"
  for shell in bash:bash-completion/completions/dgfast "zsh:zsh/$zsh_functions/_dgfast" \
    fish:fish/vendor_completions.d/dgfast.fish; do
    file=$prefix/share/${shell#*:}
    mkdir -p "$(dirname "$file")"
    "$root/bin/dgfast" completion "${shell%%:*}" >"$file"
  done
  cp -R "$root/README.md" "$root/docs" "$prefix/share/doc/dgfast/"
}

# needs lists the Debian packages whose libraries a program in the package links to.
needs() { (cd "$work" && dpkg-shlibdeps --warnings=0 -O "$1") | sed 's/^shlibs:Depends=//'; }

package() {
  have dpkg-deb || die "a .deb can be made only on Debian or Ubuntu; use ./build.sh install"
  apt_install dpkg-dev
  build_commands
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  local stage=$work/debian/dgfast depends suggests architecture deb
  place "$stage/usr" vendor-completions
  strip "$stage"/usr/bin/*
  mkdir -p "$stage/DEBIAN" "$root/dist"
  touch "$work/debian/control"
  depends=$(needs "$stage/usr/bin/dgfast")
  architecture=$(dpkg --print-architecture)
  cat >"$stage/DEBIAN/control" <<END
Package: dgfast
Version: $(version)
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The dgfast project} <${DEBEMAIL:-root@localhost}>
Depends: $depends
Installed-Size: $(du -sk "$stage" | cut -f1)
Section: math
Priority: optional
Description: solver for two-player zero-sum games
 dgfast solves large matrix games and game trees on all cores, and proves
 each answer with its duality gap.
END
  if [[ -e $stage/usr/bin/dgfast-mpi ]]; then # only suggested, since dgfast itself runs without MPI
    suggests=$(needs "$stage/usr/bin/dgfast-mpi" | sed 's/, /\n/g' | grep mpi | paste -sd,)
    echo "Suggests: openmpi-bin, $suggests" >>"$stage/DEBIAN/control"
  fi
  deb=$root/dist/dgfast_$(version)_$architecture.deb
  dpkg-deb --root-owner-group --build "$stage" "$deb" >/dev/null
  echo "$deb"
}

command=${1:-build}
shift || true
case $command in
  build) build ;;
  run)
    build
    exec "$root/bin/dgfast" "$@"
    ;;
  test)
    deps
    if [[ -n ${DGFAST_GAMES:-} ]]; then DGFAST_GAMES=$(cd "$DGFAST_GAMES" && pwd); fi
    tags=
    if mpi_present; then tags=mpi; fi
    CGO_ENABLED=1 go test -C "$root" -tags "$tags" ./... "$@"
    environment python "${root}[test]"
    "$root/bin/python/bin/pytest" -q "$root/python/tests"
    ;;
  install)
    build_commands
    umask 022
    place "${DESTDIR:-}${PREFIX:-/usr/local}" site-functions
    say "installed ${commands[*]} in ${DESTDIR:-}${PREFIX:-/usr/local}/bin"
    ;;
  package)
    umask 022
    package
    ;;
  library) library "${1:-$root/bin}" ;;
  mpi) mpi ;;
  wheel) wheel ;;
  peers)
    build
    environment peers numpy scipy ortools highspy "$@"
    # HiPO needs both of one version, which the extra asks for.
    environment peers --only-binary :all: 'highspy[extras]' || say "highspy-extras has no wheel here, so the peer hipo is left out"
    ;;
  deps)
    deps
    if (($#)); then apt_install "$@"; fi
    ;;
  -h | --help | help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
