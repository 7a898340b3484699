# shellcheck shell=bash
# The `trilinos16` profile: a minimal Debian unstable root, with that release's Trilinos.

TRILINOS16_ROOT=$CACHE/trilinos16/root
TRILINOS16_READY=$CACHE/trilinos16/ready

# Runs a command in the root, which sees the checkout and the data at their usual paths. The mounts
# are private to the command, so none outlives it.
in_trilinos16_root() {
  # shellcheck disable=SC2016  # The inner shell expands its own arguments.
  as_root unshare --mount bash -ec '
    root=$1 checkout=$2 data=$3
    shift 3
    for path in /proc /dev /sys "$checkout" "$data"; do
      [[ -d $path ]] || continue
      mkdir -p "$root$path"
      mount --rbind "$path" "$root$path"
    done
    exec chroot "$root" env --chdir="$checkout" HOME=/root LC_ALL=C.UTF-8 \
      PATH=/usr/sbin:/usr/bin CCACHE_BASEDIR="$checkout" \
      OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "$@"' \
    bash "$TRILINOS16_ROOT" "$ROOT" "$(realpath -m "${RBICG_DATA:-$ROOT/../shared/data}")" "$@"
}

prepare_trilinos16_root() {
  local packages=("${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}")
  if [[ -f $TRILINOS16_READY && $(<"$TRILINOS16_READY") == "${packages[*]}" ]]; then return; fi
  can_be_root || fail "the trilinos16 profile needs root or sudo, for debootstrap and chroot"
  require_packages debootstrap
  if [[ ! -f $TRILINOS16_ROOT.bootstrapped ]]; then
    local archives
    archives=$(debian_archives)
    echo "dev: making a Debian unstable root in $TRILINOS16_ROOT, once"
    as_root rm -rf --one-file-system "$TRILINOS16_ROOT"
    mkdir -p "$TRILINOS16_ROOT"
    as_root unshare --mount debootstrap --variant=minbase sid "$TRILINOS16_ROOT" \
      "${archives%% *}" >"$TRILINOS16_ROOT.log" || fail "debootstrap failed; see $TRILINOS16_ROOT.log"
    touch "$TRILINOS16_ROOT.bootstrapped"
  fi
  # The root installs from the system's archive, so it reaches it as the system's apt is set up to.
  apt-config dump Acquire::Check-Valid-Until Acquire::http::Proxy Acquire::https::Proxy |
    as_root tee "$TRILINOS16_ROOT/etc/apt/apt.conf.d/90host" >/dev/null
  in_trilinos16_root dpkg --configure -a
  in_trilinos16_root apt-get update -qq
  in_trilinos16_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y \
    --no-install-recommends "${packages[@]}" >/dev/null
  echo "${packages[*]}" >"$TRILINOS16_READY"
}
