#!/usr/bin/env bash
# Installs the pinned peers under target/peers and builds the .NET adapter there. Safe to run again.
# Debian packages that are missing are installed first, which needs root or sudo.
# With --dev, also installs the linters and type checkers, and what ci/wcf.sh and ci/pages.sh need.
set -euo pipefail
cd "$(dirname "$0")/.."
peers=target/peers

packages=()
command -v mcs >/dev/null || packages+=(mono-mcs)
[[ -e /usr/lib/mono/4.5/System.Runtime.Serialization.dll ]] ||
    packages+=(mono-runtime libmono-system-runtime-serialization4.0-cil)
command -v npm >/dev/null || packages+=(nodejs npm)
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)
requirements=(-r adapters/python/requirements.txt)
npm_scope=--omit=dev
if [[ ${1:-} == --dev ]]; then
    command -v shellcheck >/dev/null || packages+=(shellcheck)
    command -v "${CHROMIUM:-chromium}" >/dev/null || packages+=(chromium)
    command -v curl >/dev/null || packages+=(curl)
    [[ -e /usr/lib/mono/4.5/System.ServiceModel.dll ]] || packages+=(libmono-system-servicemodel4.0a-cil)
    requirements+=(-r adapters/python/requirements-dev.txt)
    npm_scope=--include=dev
fi

if ((${#packages[@]})); then
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${packages[@]}"
fi

mkdir -p "$peers/node"
[[ -x $peers/venv/bin/pip ]] || python3 -m venv "$peers/venv"
"$peers/venv/bin/pip" install --quiet --disable-pip-version-check "${requirements[@]}"

cp adapters/node/{package.json,package-lock.json} "$peers/node/"
npm ci --prefix "$peers/node" "$npm_scope" --ignore-scripts --no-audit --no-fund --silent
# Node looks for packages beside the script that asks for them.
rm -rf adapters/node/node_modules
ln -s "../../$peers/node/node_modules" adapters/node/node_modules

mcs -warn:4 -warnaserror -optimize -r:System.Runtime.Serialization -r:System.Xml \
    -out:"$peers/adapter.exe" adapters/dotnet/*.cs
