#!/bin/sh
# Stands in for a C or C++ compiler. It gives each function a section, and has linker.sh do the linking.
own=${0%/*} name=${0##*/}
case :$PATH in
*":$own:"*) PATH=${PATH%%"$own:"*}${PATH#*"$own:"} ;;
esac
# clang does not tell a linker of the folders that it would have looked in.
for argument; do
    case $argument in -B?*) export LIMBLAB_PREFIXES="${LIMBLAB_PREFIXES:+$LIMBLAB_PREFIXES:}${argument#-B}" ;; esac
done
case $name in clang*) set -- -Qunused-arguments "$@" ;; esac
exec "$name" "-B${own%/*}/linkers/" -ffunction-sections "$@"
