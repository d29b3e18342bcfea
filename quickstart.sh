#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# From a fresh Debian 12 or 13 machine to FRR with antd under build/root. Outside the checkout it only
# installs Debian packages and adds FRR's user and groups.
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")"

usage() {
	cat <<-END
		usage: sudo ./quickstart.sh [--frr=10.7] COMMAND [ARGUMENTS]

		  build         build FRR with antd under build/root; arguments go to configure
		  test          build, then run the linters and the tests
		  test-upgrade  build this and the last release, then check a rolling upgrade
		  demo          build, then show antd on fading radios and on three uplinks
		                (--keep leaves the radios up, with a live map)
		  bench         build, then run benchmarks

		FRR is 10.3. With --frr=10.7 it is that release, and build-10.7 takes the place of build.
	END
}

die() {
	echo "quickstart: $*" >&2
	exit 1
}

need_root() {
	[ "$(id -u)" = 0 ] || die "root is needed to $1: use sudo"
}

install_packages() {
	local package missing=()

	command -v dpkg-query >/dev/null || die "this script needs Debian; elsewhere, use ./configure"
	while read -r package; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done < <(sed -e 's/#.*//' -e '/^\s*$/d' tools/packages.txt)
	[ ${#missing[@]} -gt 0 ] || return 0

	need_root "install ${missing[*]}"
	echo "==> Installing ${#missing[@]} Debian packages"
	apt-get -qq update
	DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}"
}

add_frr_user() {
	id -nG frr 2>/dev/null | grep -qw frrvty && return
	need_root "add the user frr"
	echo "==> Adding the user frr and the groups frr and frrvty"
	groupadd --system --force frr
	groupadd --system --force frrvty
	id frr >/dev/null 2>&1 ||
		useradd --system --gid frr --home-dir /nonexistent --shell /usr/sbin/nologin frr
	usermod --append --groups frrvty frr
}

build() {
	case $PWD in
	*[!A-Za-z0-9_./+@-]*) die "FRR cannot be built under '$PWD': use a path of plain characters" ;;
	esac
	install_packages
	add_frr_user
	[ -x configure ] || autoreconf --install
	mkdir -p "$folder"
	if [ ! -f "$folder/Makefile" ] || [ $# -gt 0 ]; then
		echo "==> Configuring antd"
		(cd "$folder" && ../configure --quiet --prefix="$PWD/root" --sysconfdir=/etc \
			--localstatedir=/var --enable-werror --with-frr="$frr" "$@")
	fi
	make -C "$folder" --no-print-directory --silent -j"$(nproc)" install
	echo "==> FRR with antd is in $PWD/$folder/root"
}

frr=10.3 folder=build
for word; do
	shift
	case $word in
	--frr=*) frr=${word#*=} ;;
	*) set -- "$@" "$word" ;;
	esac
done
[ -f "patches/$frr/series" ] || die "antd has no patches for FRR '$frr': choose 10.3 or 10.7"
if [ "$frr" != 10.3 ]; then
	folder=build-$frr
	export ANTD_BUILD=$PWD/$folder
fi

command=${1:-}
[ $# -eq 0 ] || shift
case $command in
build) build "$@" ;;
test)
	need_root "make network namespaces"
	build
	exec tools/run-tests "$@"
	;;
test-upgrade)
	need_root "make network namespaces"
	build
	tools/build/release "$folder"
	exec /usr/bin/python3 -m tools.lab upgrade build/release/build/root "$@"
	;;
demo | bench)
	need_root "make network namespaces"
	build
	exec /usr/bin/python3 -m tools.lab "$command" "$@"
	;;
-h | --help | help) usage ;;
*)
	usage >&2
	exit 2
	;;
esac
