#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Clean Debian roots, for the scripts that build and check the packages and the image.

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

# need_programs PROGRAM... Each comes in the Debian package of its name.
need_programs() {
	local program
	for program; do
		command -v "$program" >/dev/null || die "$program is missing: apt-get install $program"
	done
}

# need_packages FOLDER
need_packages() {
	compgen -G "$1/frr_*.deb" >/dev/null || die "$1 holds no packages: run \"make deb\""
}

# isolate "$@" runs the calling script again as process 1, so that its mounts and processes end
# with it.
isolate() {
	[ $$ != 1 ] || return 0
	[ "$(id -u)" = 0 ] || die "a clean Debian root needs root: use sudo"
	need_programs debootstrap
	exec unshare --mount --pid --kill-child --mount-proc "$0" "$@"
}

# Sets $scratch to a private tmpfs, which goes with this process however it ends. debootstrap
# needs devices on it.
make_scratch() {
	scratch=$(mktemp -d)
	trap 'umount --lazy "$scratch" && rmdir "$scratch"' EXIT
	mount -t tmpfs -o mode=755,dev,suid tmpfs "$scratch"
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

# install_in_root DIR PACKAGES. The root's own shell expands the patterns in PACKAGES.
install_in_root() {
	local log
	log=$(in_root "$1" sh -c \
		"apt-get -qq --no-install-recommends -o Acquire::Retries=3 install $2" </dev/null 2>&1) || {
		tail -n 30 <<<"$log" >&2
		die "the packages do not install"
	}
}
