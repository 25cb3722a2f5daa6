# shellcheck shell=bash
# Set-up shared by the scripts. All of it goes to standard error, so that results can be piped.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# install_packages GROUP...: installs what is missing of those groups of packages.txt.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian or Ubuntu: assuming the libraries of scripts/packages.txt are there." >&2
    return
  fi
  local line group='' missing=() installed sudo=()
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n')
  while read -r line; do
    case $line in
      '' | '#'*) ;;
      '['*) group=${line:1:-1} ;;
      *)
        if [[ " $* " == *" $group "* ]] && ! grep -qxF "$line installed" <<<"$installed"; then
          missing+=("$line")
        fi
        ;;
    esac
  done <"$root/scripts/packages.txt"
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# configure PRESET FOLDER OPTION...: keeps the generator of a folder that plain CMake has set up.
configure() {
  local preset=$1 folder=$2
  shift 2
  if [[ -f $root/$folder/CMakeCache.txt ]]; then
    cmake -S "$root" -B "$root/$folder" --log-level=WARNING "$@" >/dev/null
  else
    cmake -S "$root" --preset "$preset" --log-level=WARNING "$@" >/dev/null
  fi
}

# build FOLDER [OPTION...]
build() {
  cmake --build "$root/$1" --parallel "$(nproc)" "${@:2}" >&2
}
