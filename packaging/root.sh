#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Clean Debian roots, for the scripts that build and check the packages.

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# shellcheck source=/dev/null
DEBIAN_RELEASE=${DEBIAN_RELEASE:-$(. /etc/os-release && echo "${VERSION_ID:-}")}
case $DEBIAN_RELEASE in
12) suite=bookworm ;;
13) suite=trixie ;;
*) die "there are no packages for Debian '$DEBIAN_RELEASE': set DEBIAN_RELEASE to 12 or 13" ;;
esac

# isolate "$@" runs the calling script again as process 1, so that its mounts and processes end
# with it.
isolate() {
	[ $$ != 1 ] || return 0
	[ "$(id -u)" = 0 ] || die "a clean Debian root needs root: use sudo"
	command -v debootstrap >/dev/null || die "debootstrap is missing: apt-get install debootstrap"
	exec unshare --mount --pid --kill-child --mount-proc "$0" "$@"
}

debian_mirror() {
	local mirror
	# shellcheck disable=SC2016 # apt expands these
	mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' \
		'Label: Debian' | sed -n 1p)}
	[ -n "$mirror" ] || die "apt knows no Debian mirror: run apt-get update, or set DEBIAN_MIRROR"
	echo "$mirror"
}

# make_root DIR
make_root() {
	local mirror
	mirror=$(debian_mirror) || exit
	echo "==> Making a clean Debian $DEBIAN_RELEASE root in $1"
	rm -rf --one-file-system "$1"
	debootstrap --variant=minbase $suite "$1" "$mirror" >/dev/null ||
		die "debootstrap failed: see $1/debootstrap/debootstrap.log"
	echo force-unsafe-io >"$1/etc/dpkg/dpkg.cfg.d/unsafe-io"
	# No package may start a service: the root shares the machine's network.
	printf '#!/bin/sh\nexit 101\n' >"$1/usr/sbin/policy-rc.d"
	chmod +x "$1/usr/sbin/policy-rc.d"
}

# mount_root DIR
mount_root() {
	mount --bind "$1" "$1"
	mount -t proc proc "$1/proc"
	cp /etc/resolv.conf "$1/etc/"
}

# in_root DIR [NAME=VALUE...] COMMAND...
in_root() {
	local root=$1
	shift
	chroot "$root" env -i PATH=/usr/sbin:/usr/bin HOME=/root LC_ALL=C.UTF-8 \
		DEBIAN_FRONTEND=noninteractive ${http_proxy:+"http_proxy=$http_proxy"} "$@"
}
