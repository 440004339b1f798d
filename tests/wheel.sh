#!/usr/bin/env bash
# Checks that the committed code installs and works outside the checkout: as a wheel, and from git.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=

clean_up() {
    if [ -n "$server" ]; then
        kill "$server" 2>/dev/null || true
        wait "$server" || true
    fi
    rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' INT TERM

fail() {
    echo "wheel.sh: $1" >&2
    [ ! -f serve.log ] || cat serve.log >&2
    exit 1
}

cd "$scratch"
unset DATABASE_URL REDIS_URL PYTHONPATH "${!DOVETAIL_@}"
export DOVETAIL_HOME=$scratch/home PIP_DISABLE_PIP_VERSION_CHECK=1
pip=(venv/bin/pip --quiet)
dovetail=venv/bin/dovetail

echo "Building and installing the wheel"
git clone --quiet "$checkout" source
"${PYTHON:-python3}" -m venv venv
"${pip[@]}" wheel --no-deps --wheel-dir dist ./source
rm -rf source
"${pip[@]}" install --no-compile dist/dovetail-*.whl

echo "Importing a file"
cat >vendor.mrk <<'RECORD'
=LDR  00000nam a2200000 a 4500
=001  v1
=245  10$aSalt roads

RECORD
$dovetail stage vendor.mrk
$dovetail commit 1
[[ $($dovetail search ti=salt) == *"Salt roads"* ]] || fail "search does not find the record"
$dovetail verify

echo "Running the site"
: >serve.log
$dovetail serve --demo --port 0 >>serve.log 2>&1 &
server=$!
for _ in $(seq 120); do
    grep -q Ctrl-C serve.log && break
    kill -0 "$server" || break
    sleep 0.5
done
url=$(sed -n 's|.*running at \(.*\)/$|\1|p' serve.log)
[ -n "$url" ] || fail "the site did not start"

get() { curl --silent --show-error --fail --noproxy '*' --cookie jar --cookie-jar jar "$@"; }

# The page must hold the given text, and every stylesheet, script and image it names must load.
check_page() {
    get --output page.html "$url$1" || fail "$1 does not load"
    grep -q "$2" page.html || fail "$1 lacks \"$2\""
    files=$(grep -oE '(href|src)="/[^"]+\.(css|js|svg|png)"' page.html | cut -d'"' -f2 | sort -u)
    [ -n "$files" ] || fail "$1 names no static files"
    for file in $files; do
        get --output /dev/null "$url$file" || fail "$file is missing"
    done
    echo "  $1 and its $(wc -w <<<"$files") files load"
}

get --retry 60 --retry-delay 1 --output health.json "$url/healthz" 2>/dev/null || fail "not healthy"
check_page /login/ password
for language in de fr; do
    get --header "Accept-Language: $language" --output page.html "$url/login/"
    ! grep -q "are model-translated" page.html || fail "the wheel has no $language catalogue"
done
get --output /dev/null "$url/login/" \
    --data-urlencode "username=$(awk '/User name:/ {print $3}' serve.log)" \
    --data-urlencode "password=$(awk '/Password:/ {print $2}' serve.log)" \
    --data-urlencode "csrfmiddlewaretoken=$(awk '$6 == "csrftoken" {print $7}' jar)"
check_page /imports/batch/ quayside-books-weekly.mrc
check_page /manual/review/ /manual/images/
check_page /api/v1/docs swagger-ui
kill "$server"
wait "$server"
server=

echo "Installing from a git URL"
"${pip[@]}" uninstall --yes dovetail
[ ! -e $dovetail ] || fail "the wheel's command is still there"
"${pip[@]}" install "git+file://$checkout"
DOVETAIL_HOME=$scratch/second $dovetail load vendor.mrk
echo "The wheel and the git URL both work"
