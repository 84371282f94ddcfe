#!/bin/sh
# Stands in for a linker, or runs one of Go's tools. Each link leaves a folder in LIMBLAB_LINKS, to repeat it from:
#   command   the working folder and the words of the command, each ended by a zero byte
#   output    what it made
#   inputs/   its objects, which the build may delete or replace
own=${0%/*} name=${0##*/} real=
if [ "$name" = limblab-go-tool ]; then
    real=$1
    shift
    [ "${real##*/}" = link ] || exec "$real" "$@"
else
    IFS=:
    set -f
    for folder in $LIMBLAB_PREFIXES $COMPILER_PATH $PATH; do
        if [ -x "$folder/$name" ] && ! cmp -s "$folder/$name" "$own/$name"; then
            real=$folder/$name
            break
        fi
    done
    [ -n "$real" ] || { echo "cannot find $name" >&2; exit 127; }
fi
"$real" "$@" || exit
[ -d "$LIMBLAB_LINKS" ] && record=$(mktemp -d "$LIMBLAB_LINKS/XXXXXXXX") && mkdir "$record/inputs" || exit 0

keep() { ln "$1" "$2" || cp "$1" "$2"; }
output=a.out previous='' count=0
{
    printf '%s\0' "$PWD"
    [ "$name" != limblab-go-tool ] || printf '%s\0' env "GOROOT=$GOROOT" "GOAMD64=$GOAMD64" "GOEXPERIMENT=$GOEXPERIMENT"
    printf '%s\0' "$real"
    for argument; do
        option='' file=''
        case $previous:$argument in
        -o:*) output=$argument ;;
        *:/usr/lib* | *:/lib* | */lib/rustlib/*) ;;
        *:--version-script=* | *:--dynamic-list=*) option=${argument%%=*}= file=${argument#*=} ;;
        *.o | *.a | *.rlib) file=$argument ;;
        esac
        previous=$argument
        if [ -f "$file" ]; then
            count=$((count + 1)) copy=$record/inputs/${file##*/}
            [ ! -e "$copy" ] || { mkdir "$record/inputs/$count" && copy=$record/inputs/$count/${file##*/}; }
            keep "$file" "$copy" && argument=$option$copy
        fi
        printf '%s\0' "$argument"
    done
    keep "$output" "$record/output"
} >"$record/command" 2>/dev/null
exit 0
