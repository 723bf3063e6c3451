# shellcheck shell=bash
# Finds and installs what deploy/build and tests/run need. Sourced; prints to standard error only.

say() { printf '%s\n' "$*" >&2; }

has_command() { command -v "$1" >/dev/null; }
has_daemon() { PATH=$PATH:/usr/sbin has_command "$1"; }
has_library() { pkg-config --exists "$1" 2>/dev/null; }
has_header() { [[ -e /usr/include/$1 || -e /usr/local/include/$1 ]]; }
has_node() { has_command node && node -e 'process.exit(parseInt(process.versions.node) >= 18 ? 0 : 1)'; }
has_libfuzzer() { has_command clang && compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*" >/dev/null; }
has_llhttp() { has_library libllhttp || [[ -e /usr/share/llhttp/llhttp.c ]]; }
has_lws_on_libuv() {
  local folder
  folder=$(pkg-config --variable=libdir libwebsockets 2>/dev/null) || return
  [[ -e $folder/libwebsockets-evlib_uv.so ]] ||
    ! grep -qs '^#define LWS_WITH_EVLIB_PLUGINS' "$(pkg-config --variable=includedir libwebsockets)/lws_config.h"
}

# Each line is a Debian package and a check for what it gives, which may as well come from elsewhere.
build_needs() {
  cat <<'END'
gcc                     has_command cc
g++                     has_command c++
cmake                   has_command cmake
ninja-build             has_command ninja
pkg-config              has_command pkg-config
clang                   has_command clang
lld                     has_command wasm-ld
nodejs                  has_node
npm                     has_command npm
libuv1-dev              has_library libuv
libwebsockets-dev       has_library libwebsockets
libwebsockets-evlib-uv  has_lws_on_libuv
node-llhttp             has_llhttp
libcjson-dev            has_library libcjson
libsqlite3-dev          has_library sqlite3
libgsl-dev              has_library gsl
libsodium-dev           has_library libsodium
libassimp-dev           has_library assimp
libmeshoptimizer-dev    has_header meshoptimizer.h
libdraco-dev            has_header draco/compression/decode.h
libzip-dev              has_library libzip
zlib1g-dev              has_library zlib
libseccomp-dev          has_library libseccomp
libstb-dev              has_header stb/stb_image.h
libutf8proc-dev         has_library libutf8proc
libnats-dev             has_header nats/nats.h
END
}

package_needs() {
  echo 'dpkg-dev has_command dpkg-shlibdeps'
}

# What the benchmarks compare Footfall with.
peer_needs() {
  cat <<'END'
libbullet-dev           has_library bullet
librecast-dev           has_header recastnavigation/DetourCrowd.h
libsuitesparse-dev      has_header suitesparse/cholmod.h
END
}

test_needs() {
  cat <<'END'
libcmocka-dev           has_library cmocka
clang-format            has_command clang-format
clang-tidy              has_command clang-tidy
shellcheck              has_command shellcheck
sqlite3                 has_command sqlite3
chromium                has_command chromium
nats-server             has_daemon nats-server
haproxy                 has_daemon haproxy
openssl                 has_command openssl
libclang-rt-dev         has_libfuzzer
assimp-testmodels       test -d /usr/share/assimp/models
END
}

is_debian_12() { grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release; }

apt_install() {
  local as_root=()
  if ((EUID != 0)); then
    if ! has_command sudo; then
      say "Installing them takes root, and sudo is not here. As root, run: apt-get install $*"
      exit 1
    fi
    say "Installing them takes root, so sudo may ask for your password."
    as_root=(sudo)
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
  # One unreachable source should not stop an install from the others.
  "${apt[@]}" update >&2 || say "apt-get update failed; trying with the package lists as they are."
  "${apt[@]}" install --yes --no-install-recommends "$@" >&2 </dev/null
  # Debian starts these as services, open to the network. The tests start their own, on loopback.
  local daemon
  for daemon in nats-server haproxy; do
    if [[ " $* " == *" $daemon "* && -d /run/systemd/system ]]; then
      "${as_root[@]}" systemctl disable --now "$daemon" >&2
    fi
  done
}

# install_missing LIST...: each LIST is one of the functions above.
install_missing() {
  local list need missing=()
  for list in "$@"; do
    while read -ra need; do
      "${need[@]:1}" </dev/null || missing+=("${need[0]}")
    done < <("$list")
  done
  ((${#missing[@]})) || return 0

  if ! is_debian_12; then
    say "Footfall installs packages by itself only on Debian 12. Install these, then run this again:"
    say "  ${missing[*]}"
    say "Those are Debian's names. Node must be 18 or later, and libllhttp-dev will do for node-llhttp."
    exit 1
  fi
  say "Missing packages: ${missing[*]}"
  apt_install "${missing[@]}"
  if ! has_node; then
    say "Footfall needs Node 18 or later, but $(command -v node) is older. Put a newer one first in PATH."
    exit 1
  fi
}

# npm_install FOLDER: installs the folder's locked packages, unless they are there already.
npm_install() {
  local installed=$1/node_modules/.installed-lock.json
  cmp -s "$1/package-lock.json" "$installed" && return
  say "Installing the npm packages of $1"
  (cd "$1" && npm ci --include=dev --no-audit --no-fund --no-update-notifier --loglevel=error >&2)
  cp "$1/package-lock.json" "$installed"
}

# cmake_build FOLDER OPTION...: configures and builds.
cmake_build() {
  local folder=$1 cache=$1/CMakeCache.txt generator=(-G Ninja) output
  shift
  # CMake refuses a cache that was made in another place, as when the checkout is moved or copied.
  if [[ -e $cache && ! $(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$cache") -ef . ]]; then
    rm -rf "$cache" "$folder/CMakeFiles"
  fi
  [[ -e $cache ]] && generator=()
  if ! output=$(cmake -S . -B "$folder" "${generator[@]}" "$@" 2>&1); then
    say "$output"
    exit 1
  fi
  cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" >&2
}
