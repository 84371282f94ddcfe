#!/bin/sh
# Builds a copy of GMP, and then the driver. The arguments go to configure. The build leaves:
#   limblab-driver.so   the driver
#   limblab-shipped     the version, and then each threshold with the value that GMP would use
set -e
if [ -f config.status ]; then
    [ $# -gt 0 ] || eval "set -- $(sh ./config.status --config)"
    make -k distclean AUTOCONF=: AUTOMAKE=: ACLOCAL=: AUTOHEADER=: >/dev/null 2>&1 || true
fi
# Debian's sources lack the manual, which configure expects.
[ -f doc/Makefile.in ] || { mkdir -p doc && printf 'all:\n' >doc/Makefile.in; }
sh ./configure "$@" --disable-shared --enable-static --with-pic --disable-cxx
if grep -q 'define WANT_FAT_BINARY 1' config.h; then
    echo "A fat GMP holds the thresholds of many CPUs. Tune one that is configured without --enable-fat." >&2
    exit 1
fi
make -s -j"$(getconf _NPROCESSORS_ONLN)" AUTOCONF=: AUTOMAKE=: ACLOCAL=: AUTOHEADER=: MAKEINFO=:

compile="$(sed -n 's/^CC = //p' Makefile) $(sed -n 's/^CFLAGS = //p' Makefile) -fPIC -DPIC -DHAVE_CONFIG_H -I. -Impn"
mkdir limblab-objects
# Each of these reads a threshold that is tuned. Linked first, they take the place of the library's own.
for name in mul mul_n sqr sqr_basecase toom22_mul toom33_mul toom44_mul toom6h_mul toom8h_mul toom2_sqr toom3_sqr \
    toom4_sqr toom6_sqr toom8_sqr tdiv_qr div_q dcpi1_div_qr dcpi1_divappr_q mu_div_qr mu_divappr_q invert invertappr \
    binvert bdiv_q bdiv_qr dcpi1_bdiv_q dcpi1_bdiv_qr mu_bdiv_q mu_bdiv_qr; do
    [ -f "mpn/$name.c" ] || continue
    square=0
    [ $name != sqr_basecase ] || square=1
    $compile -D__GMP_WITHIN_GMP -DTUNE_PROGRAM_BUILD=1 -DTUNE_PROGRAM_BUILD_SQR=$square -c "mpn/$name.c" \
        -o "limblab-objects/$name.o"
done
$compile -c limblab-driver.c -o limblab-objects/driver.o
$compile -shared limblab-objects/*.o .libs/libgmp.a -o limblab-driver.so
$compile limblab-objects/*.o .libs/libgmp.a -o limblab-driver
./limblab-driver >limblab-shipped
