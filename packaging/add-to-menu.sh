#!/bin/sh
# Adds TE Desktop to this user's application menu on Linux, and lets it open .teproj files.
# Usage: add-to-menu.sh [PATH OF te-desktop-window]. Works in a checkout and in the standalone app's folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

first_file() {
    for file in "$@"; do
        if [ -f "$file" ]; then realpath --no-symlinks "$file" && return; fi
    done
    echo "$1 was not found. Give the path of te-desktop-window as the argument." >&2
    return 1
}

if [ $# -gt 0 ]; then
    program=$(first_file "$1")
else
    program=$(first_file "$here/te-desktop-window" "$here/../.venv/bin/te-desktop-window" \
        "$(command -v te-desktop-window || true)")
fi
icon=$(first_file "$here/te-desktop.svg" "$here/../resources/icons/te-desktop.svg")

install -D -m 644 "$icon" "$data/icons/hicolor/scalable/apps/te-desktop.svg"
install -D -m 644 "$here/te-desktop-project.xml" "$data/mime/packages/te-desktop-project.xml"
mkdir -p "$data/applications"
# The entry's quoting rules come on top of its escapes, so each backslash is doubled again.
quoted=$(printf '%s' "$program" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/te-desktop.desktop"
    printf 'Exec="%s" %%f\n' "$quoted"
} >"$data/applications/te-desktop.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "TE Desktop is in the application menu, and starts $program."
